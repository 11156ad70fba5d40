"""Builds the wheel, with the engine in it. It is both a command and the backend that pip calls (PEP 517 and 660).

usage: python3 src/python/build_wheel.py [--platform linux-arm64] [--output artifacts/wheels]
"""

import argparse
import base64
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

# Each platform by its name in .NET, with the oldest system that the runtime of .NET 10 supports there.
TAGS = {
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "osx-x64": "macosx_14_0_x86_64",
    "osx-arm64": "macosx_14_0_arm64",
    "win-x64": "win_amd64",
}

# Symbols, documentation, a spare garbage collector, and the runtime's helpers for debuggers and tracers.
UNNEEDED = (
    "*clrgcexp*",
    "*.pdb",
    "*.xml",
    "createdump*",
    "*mscordbi*",
    "*mscordaccore*",
    "*traceptprovider*",
    "*DiaSymReader*",
)
PROGRAMS = ("/V2RDM.Cli", "/V2RDM.Cli.exe", "/v2rdm")
RUNTIME_NOTICES = "v2rdm/engine/THIRD-PARTY-NOTICES.TXT"


def this_platform() -> str:
    system = {"Linux": "linux", "Darwin": "osx", "Windows": "win"}.get(platform.system())
    machine = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}.get(platform.machine().lower())
    if system == "linux" and platform.libc_ver()[0] != "glibc":
        system = "linux-musl"
    return f"{system}-{machine}"


def publish_engine(runtime: str, folder: Path) -> dict[str, bytes]:
    """The files of the engine, by their paths in the wheel."""
    if shutil.which("dotnet") is None:
        sys.exit("Building the wheel needs the .NET 10 SDK on the PATH; install it, or use a wheel built elsewhere.")
    engine = folder / "engine"
    command = ["dotnet", "publish", str(ROOT / "src" / "V2RDM.Cli"), "--configuration", "Release", "--runtime", runtime]
    command += ["-p:ForWheel=true", "--artifacts-path", str(folder / "build"), "--output", str(engine)]
    command += [
        "--verbosity",
        "quiet",
        "--disable-build-servers",
        "-p:DisableTransitiveFrameworkReferenceDownloads=true",
    ]
    if subprocess.call(command) != 0:
        sys.exit("The engine could not be built; see the messages of dotnet above.")
    needed = [path for path in sorted(engine.iterdir()) if not any(map(path.match, UNNEEDED))]
    return {f"v2rdm/engine/{path.name}": path.read_bytes() for path in needed}


def metadata(project: dict[str, Any], tag: str, runtime_notices: str) -> dict[str, str]:
    """The files of the dist-info folder, but for RECORD."""
    fields = [
        "Metadata-Version: 2.1",
        f"Name: {project['name']}",
        f"Version: {project['version']}",
        f"Summary: {project['description']}",
        f"License: {project['license']['text']}",
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {dependency}" for dependency in project["dependencies"]),
    ]
    scripts = "".join(f"{name} = {target}\n" for name, target in project["scripts"].items())
    return {
        "METADATA": "\n".join(fields) + "\n",
        "WHEEL": f"Wheel-Version: 1.0\nGenerator: v2rdm\nRoot-Is-Purelib: false\nTag: {tag}\n",
        "entry_points.txt": f"[console_scripts]\n{scripts}",
        "LICENSE": (ROOT / "LICENSE").read_text(encoding="utf-8"),
        "NOTICE": (HERE / "NOTICE").read_text(encoding="utf-8") + runtime_notices,
    }


def write_archive(path: Path, files: dict[str, bytes], record: str) -> None:
    def entry(name: str, content: bytes) -> str:
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        return f"{name},sha256={digest},{len(content)}\n"

    listing = "".join(entry(name, content) for name, content in files.items()) + f"{record},,\n"
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in {**files, record: listing.encode()}.items():
            member = zipfile.ZipInfo(name)
            member.create_system = 3  # Unix, so that the mode counts wherever the wheel was built.
            member.external_attr = (0o100755 if name.endswith(PROGRAMS) else 0o100644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)


def assemble(wheel_directory: str, settings: dict[str, str] | None, is_editable: bool) -> str:
    """Builds for the setting "platform", by default this one, and returns the name of the file."""
    runtime = (settings or {}).get("platform") or this_platform()
    if runtime not in TAGS:
        sys.exit(f"There is no wheel for the platform {runtime}; choose from {', '.join(TAGS)}.")
    project = tomllib.loads((HERE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    stem = f"{project['name']}-{project['version']}"
    tag = f"py3-none-{TAGS[runtime]}"

    with tempfile.TemporaryDirectory() as folder:
        engine = publish_engine(runtime, Path(folder))
    runtime_notices = engine.pop(RUNTIME_NOTICES).decode("utf-8")
    if is_editable:
        place_beside_sources(engine)
        files = {"v2rdm.pth": os.fsencode(HERE) + b"\n"}
    else:
        sources = [*sorted((HERE / "v2rdm").glob("*.py")), HERE / "v2rdm" / "py.typed"]
        files = {f"v2rdm/{path.name}": path.read_bytes() for path in sources} | engine
    described = metadata(project, tag, runtime_notices)
    files |= {f"{stem}.dist-info/{name}": text.encode() for name, text in described.items()}

    wheel = Path(wheel_directory, f"{stem}-{tag}.whl")
    wheel.parent.mkdir(parents=True, exist_ok=True)
    write_archive(wheel, files, record=f"{stem}.dist-info/RECORD")
    return wheel.name


def place_beside_sources(engine: dict[str, bytes]) -> None:
    folder = HERE / "v2rdm" / "engine"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, content in engine.items():
        (HERE / name).write_bytes(content)
        if name.endswith(PROGRAMS):
            (HERE / name).chmod(0o755)


def build_wheel(
    wheel_directory: str, config_settings: dict[str, str] | None = None, metadata_directory: str | None = None
) -> str:
    return assemble(wheel_directory, config_settings, is_editable=False)


def build_editable(
    wheel_directory: str, config_settings: dict[str, str] | None = None, metadata_directory: str | None = None
) -> str:
    """For pip install -e. Changes to the Python take effect at once, and those to the C# at the next install."""
    return assemble(wheel_directory, config_settings, is_editable=True)


def build_sdist(sdist_directory: str, config_settings: dict[str, str] | None = None) -> str:
    sys.exit("There is no source archive, since the engine is built from the whole repository; give --wheel.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Builds the wheel of v2rdm.")
    parser.add_argument("--platform", choices=TAGS, help="by default this one")
    parser.add_argument("--output", default=str(ROOT / "artifacts" / "wheels"), help="the folder to write to")
    arguments = parser.parse_args()
    print(Path(arguments.output, build_wheel(arguments.output, {"platform": arguments.platform})))
