// A row of neighbouring blocks, with their sizes, tags and links. It follows map.js.

const ZOOM_BLOCKS = 7;
const LINK_WORDS = { "-1": "NULL", "-2": "not set", "-3": "wild" };

// From the picture of this moment's tags, if there is one. Else the live blocks, and what is between them.
function blocksAt(time) {
  const live = liveAt(time).sort((a, b) => a.offset - b.offset);
  const about = (p) => (p ? `id ${p.id}, ${whole(p.size)} bytes` : "");
  const picture = trace.pictures[time];
  if (picture) {
    const owners = new Map(live.map((p) => [p.offset, p]));
    return picture.map(([offset, size, tag, isFree, badFooter, ...links]) => ({
      offset,
      isUnused: isFree,
      lines: [
        size ? `${whole(size)} B, ${isFree ? "free" : "allocated"}` : "payload",
        size ? `header 0x${tag.toString(16)}` : "",
        links.length ? `links: ${links.map((link) => LINK_WORDS[link] ?? link).join(", ")}` : about(owners.get(offset)),
        badFooter ? "footer differs" : "",
      ],
    }));
  }
  let end = 0;
  return live.flatMap((p) => {
    const gap = p.offset - end;
    const before = gap > (p.extra ? 16 : 32) || (p.extra && end && gap) ? [{ offset: end, isUnused: true, lines: [`${whole(gap)} B, no payload`] }] : [];
    end = p.offset + p.size + p.extra;
    return [...before, { offset: p.offset, lines: [p.extra ? `${whole(p.size + p.extra)} B, allocated` : "payload", about(p)] }];
  });
}

function showZoom(step = 0) {
  const blocks = blocksAt(now());
  const address = zoomAddress ?? requestAt(now()).piece?.offset ?? 0;
  const within = (index, count) => Math.max(0, Math.min(index, blocks.length - count));
  const chosen = within(blocks.findLastIndex((block) => block.offset <= address) + step, 1);
  const first = within(chosen - Math.floor(ZOOM_BLOCKS / 2), ZOOM_BLOCKS);
  if (step) zoomAddress = blocks[chosen]?.offset;
  $("zoom").replaceChildren(
    ...blocks.slice(first, first + ZOOM_BLOCKS).map((block, i) => {
      const classes = `${block.isUnused ? "unused" : ""} ${first + i === chosen ? "chosen" : ""}`;
      return element("div", classes, element("strong", "", `offset ${block.offset}\n`), block.lines.filter(Boolean).join("\n"));
    }),
  );
  const pictured = Object.keys(trace.pictures).length > 0;
  const lack = pictured ? " Tags and links are kept for the first requests, the peak and a failure." : " No boundary tags are known.";
  $("zoomNote").textContent = `Click in a picture to zoom there.${trace.pictures[now()] ? "" : lack}`;
}

$("lower").addEventListener("click", () => showZoom(1 - ZOOM_BLOCKS));
$("higher").addEventListener("click", () => showZoom(ZOOM_BLOCKS - 1));
