// Added to a heap map by tests/map_test.sh: uses the page as a person would, and logs what it shows.
"use strict";
{
  const find = (id) => document.getElementById(id);
  const say = (what, text) => console.log(`PROBE ${what}: ${text.replaceAll("\n", " ")}`);
  const scrub = (request) => {
    find("scrubber").value = request;
    find("scrubber").dispatchEvent(new Event("input"));
    say("moment", find("moment").textContent);
    return find("snapshot").toDataURL();
  };
  const hover = (id, x, y) => {
    const box = find(id).getBoundingClientRect();
    const place = { clientX: box.left + x * box.width, clientY: box.bottom - y * box.height };
    find(id).dispatchEvent(new MouseEvent("mousemove", place));
    say(id, find("tip").hidden ? "nothing" : find("tip").textContent);
  };

  if (!find("losses").hidden) {
    document.querySelector("#ranking button").click();
    say("loss", `${find("ranking").firstChild.textContent} AT ${find("trace").value} ${find("moment").textContent}`);
  }
  say("redrawn", String(scrub(0) !== scrub(1)));
  say("zoom", find("zoom").textContent);
  hover("snapshot", 0.5, 0.75);
  hover("history", 0.1, 0.25);
  hover("history", 0.1, 0.75);
  for (let i = 1; i < find("trace").length; i++) {
    find("trace").selectedIndex = i;
    find("trace").dispatchEvent(new Event("change"));
    const shown = find("view").hidden ? find("error") : find("coarse").hidden ? find("summary") : find("coarse");
    say(find("trace").value, shown.textContent);
  }
}
