"""The manual's commands run, its listings are parts of tested files, and its links and options exist."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = Path(os.environ["VISCOLB_BIN"])
PAGES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
SPAN = re.compile(r"`([^`]+)`")
GENERATED = re.compile(r"<!-- table: .*?<!-- end -->", re.DOTALL)
# These build or install, which a test cannot. CI runs them, and here their names and options are checked.
BUILDS = re.compile(r"(\w+=\S+ )?(cmake|pip|sudo apt|tar|scripts/(?!run)|cases/reproduce|perf/|\.ci/)")
OPTIONS_OF_OTHERS = {"--preset", "--build", "--target", "--install", "--prefix", "--strip-components", "--bind-to"}

# Stand-ins that cut each run short, and play Slurm.
WRAPPERS = {
    "viscolb": 'case "$*" in resume*|rheometer*|*--steps*|*--check*|*--help*) ;; *) set -- "$@" --steps 3 ;; esac\n'
    'exec "$REAL/viscolb" "$@"',
    "viscolb-perf": 'exec "$REAL/viscolb-perf" "$@"',
    "srun": 'exec "$@"',
}


def listings(language):
    return [(path, code) for path, text in PAGES.items() for kind, code in FENCE.findall(text) if kind == language]


def spans(text):
    return SPAN.findall(FENCE.sub("", text))


def commands_in_tables(text):
    """Those in the first column, under a head such as `viscolb …`."""
    for start, body in re.findall(r"^\| `(viscolb[^`]*)…` \|.*\n((?:\|.*\n)+)", text, re.MULTILINE):
        yield from (start + rest for rest in re.findall(r"^\| `([^`]+)`", body, re.MULTILINE))


def shortened(line):
    line = re.sub(r"^(scripts/run|build/openmp/bin/viscolb)(?=[ -])", "viscolb", line.split("  #")[0])
    if not line.startswith("viscolb-perf") or "--compare" in line:
        return re.sub(r"--steps \d{5,}", "--steps 3", line)
    line = re.sub(r" --(size|repeats|launches)( [\d,]+)?", "", re.sub(r"--mesh \d+", "--mesh 1000", line))
    if re.search("--(mesh|json)", line):
        return f"{line} --size 16 --repeats 1"
    # A row's timing takes seconds, and the launches of a small one are counted in no time.
    return re.sub(r" --only \S+", "", line) + " --launches --size 8 --only default-3d"


def help_of(*command):
    return subprocess.run([*command, "--help"], capture_output=True, text=True, check=True).stdout


def options_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z0-9-]*", text))


def anchors_of(text):
    titles = re.findall(r"^#+ (.*)", FENCE.sub("", text), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


class Commands(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name, body in WRAPPERS.items():
            (self.folder / name).write_text(f"#!/bin/sh\n{body}\n")
            (self.folder / name).chmod(0o755)

    def run_script(self, page, script):
        """Each page has a folder of its own, in which its commands follow one another."""
        place = self.folder / page.stem
        if not place.exists():
            shutil.copytree(ROOT / "cases", place / "cases")
            shutil.copy(ROOT / "cases/cross-slot.toml", place / "case.toml")
        environment = os.environ | {"PATH": f"{self.folder}:{os.environ['PATH']}", "REAL": str(PROGRAMS)}
        done = subprocess.run(["bash", "-ec", script], cwd=place, env=environment, capture_output=True, text=True)
        with self.subTest(page=page.name, script=script):
            self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_the_shell_listings_run(self):
        scripts = listings("sh")
        self.assertGreater(len(scripts), 5)
        for page, code in scripts:
            self.run_script(page, "\n".join(shortened(line) for line in code.splitlines() if not BUILDS.match(line)))

    def test_the_commands_in_the_text_and_in_the_tables_run(self):
        commands = {}
        for page, text in PAGES.items():
            written = GENERATED.sub("", text)
            for command in (*spans(written), *commands_in_tables(written)):
                has_blank = re.search(r"…|\b[A-Z]{3,}\b", command)
                if re.match(r"(viscolb|viscolb-perf|scripts/run) ", command) and not has_blank:
                    commands[shortened(command)] = page
        self.assertGreater(len(commands), 5)
        for command, page in commands.items():
            self.run_script(page, command)

    def test_the_scripts_presets_and_build_options_exist(self):
        presets = {preset["name"] for preset in json.loads((ROOT / "CMakePresets.json").read_text())["buildPresets"]}
        patterns = "CMakeLists.txt", "scripts/lib/*.*", "tests/emulated/*", "lib/**/*.*pp"
        sources = [path for pattern in patterns for path in ROOT.glob(pattern)]
        known = "".join(path.read_text(encoding="utf-8") for path in sources)
        for page, text in PAGES.items():
            with self.subTest(page=page.name):
                for name in re.findall(r"(?<![\w/.])((?:scripts|perf|cases|tests|\.ci)/[\w./-]*\w)", text):
                    self.assertTrue((ROOT / name).exists(), name)
                self.assertLessEqual(set(re.findall(r"--preset (\w+)", text)), presets)
                for name in set(re.findall(r"VISCOLB_\w+", text)) - {"VISCOLB_URL"}:
                    self.assertTrue(name in known, name)


class Text(unittest.TestCase):
    def test_each_listing_is_a_part_of_a_file_that_is_tested(self):
        files = {
            "toml": ("*.toml", ["cases"]),
            "cpp": ("*.[ch]pp", ["tests/consumer", "lib"]),
            "cmake": ("CMakeLists.txt", ["tests/consumer"]),
        }
        for language, (pattern, folders) in files.items():
            paths = [path for folder in folders for path in (ROOT / folder).rglob(pattern)]
            contents = [" ".join(path.read_text(encoding="utf-8").split()) for path in paths]
            self.assertTrue(listings(language), language)
            for page, code in listings(language):
                for paragraph in code.split("\n\n"):
                    with self.subTest(page=page.name, paragraph=paragraph):
                        self.assertTrue(any(" ".join(paragraph.split()) in content for content in contents))

    def test_each_link_leads_somewhere_and_the_readme_to_each_page(self):
        for page, text in PAGES.items():
            for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", SPAN.sub("", FENCE.sub("", text))):
                target = (page.parent / name).resolve() if name else page
                with self.subTest(page=page.name, link=f"{name}#{anchor}"):
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors_of(PAGES[target]))
        for page in ROOT.glob("docs/*.md"):
            self.assertTrue(f"(docs/{page.name})" in PAGES[ROOT / "README.md"], page.name)

    def test_the_manual_has_every_option_of_the_program_and_none_that_does_not_exist(self):
        commands = re.findall(r"^  ([a-z][a-z-]+)  ", help_of(PROGRAMS / "viscolb"), re.MULTILINE)
        self.assertIn("resume", commands)
        offered = options_in("".join(help_of(PROGRAMS / "viscolb", command) for command in commands))
        described = options_in(re.sub(r"^#SBATCH.*", "", "".join(PAGES.values()), flags=re.MULTILINE))
        self.assertEqual(offered - described, set())

        scripts = [*ROOT.glob("cases/paper/*.py"), *ROOT.glob("perf/*.py")]
        others = help_of(PROGRAMS / "viscolb-perf") + "".join(path.read_text(encoding="utf-8") for path in scripts)
        self.assertEqual(described - offered - options_in(others) - OPTIONS_OF_OTHERS, set())


if __name__ == "__main__":
    unittest.main()
