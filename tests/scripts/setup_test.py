"""scripts/setup on systems that stand-ins play: nothing is downloaded or installed, and Kokkos is an empty project."""

import hashlib
import io
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
KOKKOS_SCRIPT = (ROOT / "scripts/lib/kokkos.sh").read_text()
RELEASE = re.search(r"^KOKKOS_RELEASE=(.*)", KOKKOS_SCRIPT, re.MULTILINE)[1]
CHECKSUM = re.search(r"^KOKKOS_SHA256=(.*)", KOKKOS_SCRIPT, re.MULTILINE)[1]

SYSTEMS = {
    "debian": 'ID=debian\nVERSION_ID="12"\n',
    "ubuntu": 'ID=ubuntu\nID_LIKE=debian\nVERSION_ID="24.04"\n',
    "fedora": "ID=fedora\nVERSION_ID=42\n",
    "rocky": 'ID="rocky"\nID_LIKE="rhel centos fedora"\n',
    "suse": 'ID="sles"\nID_LIKE="suse"\n',
}
# It installs the options that it was configured with.
EMPTY_KOKKOS = {
    "CMakeLists.txt": "cmake_minimum_required(VERSION 3.22)\nproject(empty NONE)\nset(Kokkos_VERSION_MAJOR 4)\n"
    "install(FILES ${PROJECT_BINARY_DIR}/CMakeCache.txt DESTINATION .)\n",
    "cmake/kokkos_arch.cmake": "AMPERE80 ADA89 HOPPER90 AMD_GFX908 VEGA908 AMD_GFX90A AMD_GFX942 AMD_GFX942_APU\n",
    "core/src/Kokkos_Core.hpp": "",
    "LICENSE": "",
}
SLOW_TO_FIND = ("VTK", "MPI", "HDF5")


class Setup(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="set up ")))
        (self.folder / "bin").mkdir()
        self.root = ROOT
        self.archive = self.pack("mine.tar.gz", EMPTY_KOKKOS)
        self.environment = {
            "PATH": f"{self.folder / 'bin'}:{os.environ['PATH']}",
            "HOME": str(self.folder),
            "CALLS": str(self.folder / "calls"),
            "VISCOLB_OS_RELEASE": str(self.folder / "os-release"),
        }
        self.be("ubuntu")
        self.stand_in("uname", '[ "$1" = -s ] && echo Linux || echo host')
        self.stand_in("id", '[ "$1" = -u ] && echo 0 || echo root')
        self.stand_in("dpkg-query", "echo installed")
        for name in ("apt-get", "dnf", "brew", "nvcc", "hipcc"):
            self.stand_in(name, "")
        for name in ("curl", "sudo", "nvidia-smi", "amdgpu-arch", "rocm_agent_enumerator"):
            self.stand_in(name, "exit 6")

    def pack(self, name, files):
        with tarfile.open(self.folder / name, "w:gz") as archive:
            for path, text in files.items():
                entry = tarfile.TarInfo(f"kokkos/{path}")
                entry.size = len(text)
                archive.addfile(entry, io.BytesIO(text.encode()))
        return self.folder / name

    def be(self, system):
        (self.folder / "os-release").write_text(SYSTEMS[system])

    def stand_in(self, name, body):
        path = self.folder / "bin" / name
        path.write_text(f'#!/bin/sh\necho "{name} $*" >>"$CALLS"\n{body}\n')
        path.chmod(0o755)

    def serve_download(self):
        self.stand_in("curl", f'while [ "$1" != --output ]; do shift; done; cp "{self.archive}" "$2"')

    def hide(self, *packages):
        lines = (f"set(CMAKE_DISABLE_FIND_PACKAGE_{name} ON)\n" for name in (*packages, *SLOW_TO_FIND))
        (self.folder / "hidden.cmake").write_text("".join(lines))
        self.environment["CMAKE_TOOLCHAIN_FILE"] = str(self.folder / "hidden.cmake")

    def calls(self, name):
        return re.findall(rf"^{name} (.*)", (self.folder / "calls").read_text(), re.MULTILINE)

    def set_up(self, *arguments, status=0, **environment):
        done = subprocess.run(
            [self.root / "scripts/setup", *arguments],
            env=self.environment | environment,
            capture_output=True,
            text=True,
        )
        self.assertEqual((done.returncode, done.stdout), (status, ""), done.stderr)
        return done.stderr

    def set_up_from_archive(self, *arguments, status=0):
        return self.set_up(*arguments, status=status, VISCOLB_KOKKOS_ARCHIVE=str(self.archive))

    def options_of(self, backend):
        text = (self.folder / ".cache/viscolb/kokkos" / backend / "CMakeCache.txt").read_text()
        return set(re.findall(r"^Kokkos_(\w+):\w+=ON", text, re.MULTILINE))

    def test_ubuntu_gets_its_own_packages_and_the_pinned_release(self):
        self.stand_in("dpkg-query", '[ "$4" = libxsimd-dev ] || echo installed')
        self.serve_download()
        self.root = self.folder / "checkout"
        shutil.copytree(ROOT / "scripts", self.root / "scripts")
        served = hashlib.sha256(self.archive.read_bytes()).hexdigest()
        (self.root / "scripts/lib/kokkos.sh").write_text(KOKKOS_SCRIPT.replace(CHECKSUM, served))
        self.set_up()
        self.assertEqual(self.calls("apt-get"), ["update", "install --yes --no-install-recommends libxsimd-dev"])
        self.assertEqual(self.options_of("openmp"), {"ENABLE_SERIAL", "ENABLE_OPENMP"})
        self.set_up("serial")
        (download,) = self.calls("curl")
        self.assertTrue(download.endswith(f"/{RELEASE}/kokkos-{RELEASE}.tar.gz"))

    def test_a_download_with_another_checksum_is_not_built(self):
        self.serve_download()
        self.assertIn(f"its SHA-256 is not {CHECKSUM}", self.set_up(status=1))
        self.assertEqual(list(self.folder.glob(".cache/viscolb/kokkos/[sow]*")), [])

    def test_a_machine_without_a_network_is_told_how_to_go_on(self):
        self.assertRegex(self.set_up(status=1), f"kokkos-{RELEASE}.tar.gz. Fetch it .* VISCOLB_KOKKOS_ARCHIVE")
        self.assertIn("building Kokkos", self.set_up_from_archive())
        self.assertEqual(self.set_up_from_archive() + self.set_up(), "")
        self.assertEqual(len(self.calls("curl")), 1)

    def test_a_wrong_archive_is_named_and_spoils_nothing(self):
        self.set_up_from_archive()
        (self.folder / "text.tar.gz").write_text("<html>")
        self.pack("other.tar.gz", {"README": ""})
        for name, fault in ("none", "not a file"), ("text", "could not unpack"), ("other", "holds no Kokkos"):
            path = str(self.folder / f"{name}.tar.gz")
            self.assertIn(fault, self.set_up(status=1, VISCOLB_KOKKOS_ARCHIVE=path))
        self.assertEqual(self.set_up(), "")

    def test_the_users_own_kokkos_is_left_alone(self):
        (self.folder / "module/lib64/cmake/Kokkos").mkdir(parents=True)
        (self.folder / "module/lib64/cmake/Kokkos/KokkosConfig.cmake").touch()
        self.assertEqual(self.set_up("cuda", CMAKE_PREFIX_PATH=f"/nowhere:{self.folder / 'module'}"), "")
        self.assertIn("decides the device", self.set_up("cuda", "sm_90", status=1, Kokkos_ROOT="/somewhere"))

    def test_kokkos_is_built_for_the_gpu_that_is_present(self):
        self.assertIn("found no GPU, and so builds for sm_80", self.set_up_from_archive("cuda"))
        self.stand_in("nvidia-smi", "echo 8.9; echo 8.0")
        self.stand_in("rocm_agent_enumerator", "echo gfx000; echo gfx90a:sramecc+")
        for backend, architecture in ("cuda", "ARCH_ADA89"), ("hip", "ARCH_AMD_GFX90A"):
            self.set_up_from_archive(backend)
            self.assertEqual({name for name in self.options_of(backend) if "ARCH" in name}, {architecture})

    def test_a_gpu_that_was_named_outranks_the_login_nodes(self):
        self.stand_in("nvidia-smi", "echo 8.0")
        self.set_up_from_archive("cuda", "sm_90")
        self.assertEqual(self.set_up("cuda"), "")
        self.assertIn("ARCH_HOPPER90", self.options_of("cuda"))
        self.assertIn("does not know the device sm_99", self.set_up_from_archive("cuda", "sm_99", status=1))
        self.assertIn("no device of 'cuda'", self.set_up("cuda", "gfx90a", status=1))
        self.assertIn("ARCH_HOPPER90", self.options_of("cuda"))

    def test_a_gpu_that_debians_kokkos_predates_takes_the_release(self):
        self.be("debian")
        self.assertIn("could not download https://github.com/kokkos/kokkos/", self.set_up("cuda", "sm_90", status=1))
        self.assertEqual(self.calls("apt-get"), [])

    def test_each_system_is_told_what_to_install_in_its_own_words(self):
        self.hide("xsimd", "nlohmann_json")
        self.be("fedora")
        self.assertIn("sudo dnf install xsimd-devel hdf5-devel json-devel vtk-devel\n", self.set_up(status=1))
        self.assertIn("spack install --add xsimd hdf5 nlohmann-json vtk\n", self.set_up(status=1, SPACK_ENV="/mine"))
        conda = "conda install -c conda-forge xsimd hdf5 nlohmann_json vtk\n"
        self.assertIn(conda, self.set_up(status=1, CONDA_PREFIX="/mine", CONDA_DEFAULT_ENV="mine"))
        self.be("suse")
        self.assertIn(conda, self.set_up(status=1))
        self.assertEqual(self.calls("(apt-get|dpkg-query|sudo|dnf|curl)"), [])

    def test_macos_needs_no_tool_of_linux(self):
        self.hide("xsimd")
        (self.folder / "os-release").unlink()
        self.stand_in("uname", '[ "$1" = -s ] && echo Darwin || echo host')
        for name in ("nproc", "flock", "sha256sum"):
            self.stand_in(name, "exit 127")
        self.assertIn("brew install xsimd hdf5 vtk\n", self.set_up(status=1))
        self.assertEqual(self.calls("(apt-get|dpkg-query|sudo|flock|sha256sum)"), [])

    def test_a_user_without_root_is_offered_an_environment(self):
        self.hide("xsimd")
        self.stand_in("id", '[ "$1" = -u ] && echo 1000 || echo users')
        for system, line in ("ubuntu", "apt-get install libxsimd-dev "), ("rocky", "dnf install xsimd-devel "):
            self.be(system)
            advice = self.set_up(status=1)
            self.assertIn(line, advice)
            self.assertRegex(advice, "conda create -n viscolb -c conda-forge cxx-compiler .* xsimd ")
        self.assertEqual((self.calls("apt-get"), set(self.calls("sudo"))), ([], {"-nl apt-get"}))

    def test_a_system_that_lacks_nothing_is_searched_once(self):
        self.be("fedora")
        self.stand_in("uname", f'exec {shutil.which("uname")} "$@"')
        self.environment |= {name: os.environ[name] for name in ("CMAKE_PREFIX_PATH", "CXX") if name in os.environ}
        self.set_up_from_archive()
        self.stand_in("cmake", "exit 1")
        self.assertEqual(self.set_up(), "")
        self.assertIn("cmake", self.set_up(status=1, CMAKE_PREFIX_PATH="/another/module"))


if __name__ == "__main__":
    unittest.main()
