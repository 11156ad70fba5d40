// Lints Python files and checks their format, with the build of ruff that npm has. `--fix` formats them in place.
const fs = require("node:fs");
const { Workspace, PositionEncoding } = require("@astral-sh/ruff-wasm-nodejs");

const settings = { "line-length": 120, "target-version": "py310", lint: { select: ["E", "F", "W", "B", "UP", "SIM"] } };
const ruff = new Workspace(settings, PositionEncoding.Utf16);
const words = process.argv.slice(2);
for (const path of words.filter((word) => word !== "--fix")) {
  if (words.includes("--fix")) fs.writeFileSync(path, ruff.format(fs.readFileSync(path, "utf8")));
  const text = fs.readFileSync(path, "utf8");
  const faults = ruff.check(text).map((fault) => `${fault.start_location.row}: ${fault.code} ${fault.message}`);
  if (ruff.format(text) !== text) faults.push(" is not formatted");
  for (const fault of faults) console.error(`${path}:${fault}`);
  if (faults.length > 0) process.exitCode = 1;
}
