# shellcheck shell=sh
# Finds the allocator in a submission, as people hand it in. Sourced, by a script that has $scratch
# and $kit, after trial.sh.
# shellcheck disable=SC2154

ARCHIVE_MIB=100
ARCHIVE_FILES=20000
ARCHIVE_SECS=10
ARCHIVE_DEPTH=2
SOURCE_MIB=4

lower() {
    printf '%s\n' "$1" | tr '[:upper:]' '[:lower:]'
}

# Prints the files below a folder, without what editors, git and macOS leave there. Links are not
# followed, so a submission cannot borrow a file from outside.
files_below() (
    cd -- "$1" 2>/dev/null || exit 0
    find . \( -name __MACOSX -o -name '.?*' -o -name malloclab-grader -o -name autograde.tar -o -name '*
*' \) -prune -o -type f -print 2>/dev/null | sed 's|^\./||'
)

# Keeps the paths that look like an allocator, best first: mm.c itself before other spellings, then
# the least deep, then the highest version, as in "mm (2).c" or "ann_3_mm.c".
rank_allocators() {
    awk -F/ '{
        name = tolower($NF)
        sub(/.*\\/, "", name)
        if (name !~ /(^|[^a-z])mm([- _]*\(?[0-9]+\)?|[- _]*copy[ 0-9]*)?(\.c|\.c\.c|\.c\.txt|\.txt)$/)
            next
        version = match(name, /[0-9]+[^0-9]*$/) ? substr(name, RSTART) + 0 : 0
        printf "%d %04d %015.0f %s\n", ($NF != "mm.c") + (name != "mm.c"), NF, 1e14 - version % 1e14, $0
    }' | sort | cut -d ' ' -f 4-
}

ARCHIVE_NAME='\.(zip|tar|tgz|tbz2?|txz|tar\.gz|tar\.bz2|tar\.xz)$'

# unpack ARCHIVE FOLDER. It is measured first. tar and unzip keep every path inside the folder.
unpack() {
    case $(lower "$1") in
    *.zip) tool=unzip list='unzip -Z -1' dump="unzip -P '' -p" extract="unzip -P '' -q -o" ;;
    *) tool=tar list='tar -tf' dump='tar -xOf' extract='tar -xof' ;;
    esac
    has $tool || { reason="$tool is not installed, so ${1##*/} cannot be opened. Tell the course staff." && return 1; }
    mkdir "$2" && cp -- "$1" "$2.archive" || return
    bytes=$(limited "$kit" $ARCHIVE_SECS sh -c "$dump \"\$0\" | head -c $(((ARCHIVE_MIB << 20) + 1)) | wc -c" "$2.archive" 2>/dev/null)
    count=$(limited "$kit" $ARCHIVE_SECS sh -c "$list \"\$0\" | wc -l" "$2.archive" 2>/dev/null)
    if [ -z "$bytes" ] || [ -z "$count" ] || [ $((bytes)) -gt $((ARCHIVE_MIB << 20)) ] || [ $((count)) -gt $ARCHIVE_FILES ]; then
        reason="${1##*/} is too large: the limit is $ARCHIVE_MIB MiB and $ARCHIVE_FILES files when unpacked."
        return 1
    fi
    limited "$kit" $ARCHIVE_SECS sh -c "cd \"\$0\" && $extract \"\$0.archive\"" "$2" >/dev/null 2>&1 ||
        reason="${1##*/} is damaged, or is not an archive."
    chmod -R u+rwX "$2"
}

# search FOLDER SHOWN DEPTH: SHOWN goes before the names of the folder's files.
search() {
    files_below "$1" >"$scratch/files"
    rank_allocators <"$scratch/files" >"$scratch/ranked"
    if IFS= read -r best <"$scratch/ranked"; then
        found=$1/$best taken=$2$best
        [ "$(wc -l <"$scratch/ranked")" -eq 1 ] ||
            note="Several files look like the allocator. Took $taken, and not: $(sed '1d; 6q' "$scratch/ranked" | paste -s -d ';' -)"
        return
    fi
    others=$(grep -i '\.c' "$scratch/files" | sed 's|.*/||; s/^/Found instead: /; 10q')
    archive=$(grep -Ei "$ARCHIVE_NAME" "$scratch/files" | sort | tail -n 1)
    [ -n "$archive" ] && [ "$3" -lt $ARCHIVE_DEPTH ] && unpack "$1/$archive" "$scratch/unpacked-$3" &&
        search "$scratch/unpacked-$3" "$2$archive/" $(($3 + 1))
}

# find_allocator PATH OUT.c: writes the allocator of a folder, an archive or a file to OUT.c, as UTF-8.
# Sets $taken to its name and perhaps $note; or fails, and sets $reason and perhaps $others.
# shellcheck disable=SC2034
find_allocator() {
    found='' taken='' note='' reason='' others=''
    if [ -d "$1" ]; then
        search "$1" '' 0
    elif [ ! -f "$1" ] || [ ! -r "$1" ]; then
        reason='The submission cannot be read.'
    elif lower "$1" | grep -Eq "$ARCHIVE_NAME"; then
        unpack "$1" "$scratch/unpacked-0" && search "$scratch/unpacked-0" '' 1
    elif lower "$1" | grep -Eq '(\.c|\.c\.txt|mm\.txt)$'; then
        found=$1 taken=${1##*/}
    fi
    if [ -z "$found" ]; then
        reason=${reason:-No file named mm.c was submitted. Submit one C file, with that name.}
        return 1
    fi
    reason="$taken is larger than $SOURCE_MIB MiB, or cannot be read."
    [ "$(wc -c <"$found")" -le $((SOURCE_MIB << 20)) ] && results utf8 <"$found" >"$2" && reason=
}
