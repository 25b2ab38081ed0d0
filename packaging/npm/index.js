// Scoria, a Vulkan driver that runs on the CPU. index.d.ts describes each function.
"use strict";

const { execFileSync } = require("node:child_process");
const path = require("node:path");

function programPath(name = "scoria-run") {
    return path.join(__dirname, "driver", "bin", name);
}

function ask(option) {
    return execFileSync(programPath("scoria-env"), [option], { encoding: "utf8", stdio: "pipe" }).slice(0, -1);
}

function manifestPath() {
    return ask("--manifest");
}

function environment() {
    const lines = ask("--plain").split("\n");
    return Object.fromEntries(lines.map((line) => line.split(/=(.*)/s, 2)));
}

function activate() {
    Object.assign(process.env, environment());
}

module.exports = { activate, environment, manifestPath, programPath };
