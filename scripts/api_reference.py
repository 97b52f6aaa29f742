"""Prints docs/api.md, from Doxygen's reading of the public headers. Usage: python3 scripts/api_reference.py"""

import re
import subprocess
import tempfile
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

LIBRARY = Path(__file__).resolve().parents[1] / "lib"
FOLDERS = ("simulation", "grid", "geometry", "particles", "polymer", "core")
SETTINGS = """
QUIET = YES
WARNINGS = NO
WARN_IF_DOC_ERROR = NO
GENERATE_HTML = NO
GENERATE_LATEX = NO
GENERATE_XML = YES
XML_PROGRAMLISTING = NO
EXTRACT_ALL = YES
MARKDOWN_SUPPORT = NO
AUTOLINK_SUPPORT = NO
EXCLUDE_SYMBOLS = viscolb::detail
MACRO_EXPANSION = YES
PREDEFINED = VISCOLB_INLINE= VISCOLB_UNROLL=
"""
HEAD = """# C++ reference

`scripts/api_reference.py` makes this page from the public headers. [The library](library.md) shows how to use them.
`<viscolb/viscolb.hpp>` includes those in folders, but for `polymer/laws.hpp`, which `own_model.hpp` has."""


def text_of(element: Element, *tags: str) -> str:
    words = " ".join("".join(found.itertext()) for tag in tags if (found := element.find(tag)) is not None).split()
    return re.sub(r"(?<=<) | (?=[>&*])|^=$", "", " ".join(words)).replace("|", r"\|")


def meaning_of(element: Element) -> str:
    words = " ".join("".join(part.itertext()) for part in element if part.tag.endswith("description")).split()
    return " ".join(words).replace("|", r"\|").replace(" <viscolb", r" \<viscolb")


def declaration_of(member: Element) -> str:
    name, kind = text_of(member, "name"), member.get("kind")
    if kind == "enum":
        return f"enum class {name} {{{', '.join(text_of(value, 'name') for value in member.iter('enumvalue'))}}}"
    if kind == "typedef":
        return f"using {name} = {text_of(member, 'type')}{text_of(member, 'argsstring')}"
    start = ("static " if member.get("static") == "yes" else "") + text_of(member, "type")
    initial = text_of(member, "initializer")
    end = text_of(member, "argsstring") + (f" {initial}" if initial.startswith("=") else initial)
    return re.sub(r"([&*])(?=[A-Za-z])", r"\1 ", f"{start} {name}{end}".strip())


def table_of(members: list[Element]) -> list[str]:
    rows = []
    for member in sorted(members, key=line_of):
        declaration = declaration_of(member)
        if re.search(r"^~|=delete$|operator=\(|detail::|&& other|VISCOLB_", declaration):
            continue
        values = [
            f"`{text_of(value, 'name')}`: {meaning_of(value)}"
            for value in member.iter("enumvalue")
            if meaning_of(value)
        ]
        rows.append(f"| `{declaration}` | {' '.join([meaning_of(member), *values]).strip()} |")
    return ["\n".join(["| Declaration | Meaning |", "|---|---|", *rows])] if rows else []


def line_of(element: Element) -> int:
    return int(element.findall("location")[0].attrib["line"])


def is_in(element: Element, header: Path) -> bool:
    return element.findall("location")[0].attrib["file"].endswith(str(header.relative_to(LIBRARY / "viscolb")))


def section_of(header: Path, compounds: list[Element]) -> list[str]:
    opening = re.match(r"(//.*\n)+", header.read_text(encoding="utf-8"))
    parts = [
        f"## {header.relative_to(LIBRARY)}",
        re.sub(r"(?m)^// ?", "", opening[0] if opening else "").strip().replace("<", r"\<"),
    ]
    types = [each for each in compounds if each.get("kind") in ("class", "struct") and each.get("prot") == "public"]
    for compound in sorted((each for each in types if is_in(each, header)), key=line_of):
        members = [member for member in compound.iter("memberdef") if member.get("prot") == "public"]
        parts += [f"### {text_of(compound, 'compoundname').removeprefix('viscolb::')}", meaning_of(compound)]
        parts += table_of(members)
    spaces = [each for each in compounds if each.get("kind") == "namespace"]
    free = table_of([member for space in spaces for member in space.iter("memberdef") if is_in(member, header)])
    return parts[:2] + free + parts[2:]


def main() -> None:
    top = LIBRARY / "viscolb"
    headers = [top / "study.hpp", *(header for folder in FOLDERS for header in sorted(top.glob(f"{folder}/*.hpp")))]
    headers += [top / "own_model.hpp", top / "mpi.hpp"]
    with tempfile.TemporaryDirectory() as folder:
        inputs = " ".join(f'"{header}"' for header in headers)
        subprocess.run(["doxygen", "-"], input=f"{SETTINGS}INPUT = {inputs}\n", text=True, cwd=folder, check=True)
        # Doxygen takes the dashes of an option for a typographer's.
        files = (file.read_text("utf-8").replace("<ndash/>", "--") for file in sorted(Path(folder).glob("xml/*.xml")))
        compounds = [each for text in files for each in fromstring(text).iter("compounddef")]
    print(
        "\n\n".join(
            part for part in [HEAD, *(part for each in headers for part in section_of(each, compounds))] if part
        )
    )


if __name__ == "__main__":
    main()
