#include "cts-runner/deqp/driver.hpp"

#include "cli/installation.hpp"
#include "cli/scratch_folder.hpp"
#include "cts-runner/support/error.hpp"
#include "cts-runner/support/files.hpp"
#include "cts-runner/support/json_file.hpp"
#include "cts-runner/support/text.hpp"

#include <cstring>

namespace scoria::cts {
namespace {

constexpr size_t kMaxOutputBytes = 1 << 20;

std::string libraryOf(const std::string& manifest) {
    const Json::Value driver = readJsonObject(manifest)["ICD"];
    if (!driver.isObject() || !driver["library_path"].isString()) {
        fail("{} is not a Vulkan driver manifest: it has no ICD.library_path", manifest);
    }
    return driver["library_path"].asString();
}

// At vkCreateDevice the loader logs: Using "DEVICE" with driver: "LIBRARY". Empty if it did not.
std::string libraryInUse(std::string_view output) {
    for (const std::string_view line : split(output, '\n')) {
        const std::vector<std::string_view> parts = split(line, '"');
        if (parts.size() == 5 && parts[0].ends_with("Using ") && parts[2].find("driver") != std::string_view::npos) {
            return std::string(parts[3]);
        }
    }
    return {};
}

bool isManifestsLibrary(const std::string& inUse, const std::string& manifest) {
    const std::string library = libraryOf(manifest);
    // A bare name is looked up by the dynamic linker, and a launcher may show deqp-vk other files than the runner sees.
    if (library.find('/') == std::string::npos || !pathExists(inUse)) {
        return fileName(inUse).starts_with(fileName(library));
    }
    return isSameFile(inUse, besideFile(manifest, library));
}

// Leaves out the loader's account of its search, but not its errors and warnings.
std::string withoutLoaderChatter(std::string_view output) {
    std::string kept;
    for (const std::string_view line : split(output, '\n')) {
        if (line.find("DRIVER:") == std::string_view::npos || line.find("ERROR") != std::string_view::npos ||
            line.find("WARNING") != std::string_view::npos) {
            kept.append(line).append("\n");
        }
    }
    return outputTail(kept);
}

} // namespace

std::string findManifest(const std::string& icd) {
    if (!icd.empty()) {
        libraryOf(icd);
        return absolutePath(icd);
    }
    try {
        return cli::findManifest();
    } catch (const std::runtime_error& error) {
        fail("{}, or name a driver with --icd", error.what());
    }
}

std::string checkDevice(const Deqp& deqp, const BatchSettings& settings, const std::string& expectedName) {
    const cli::ScratchFolder scratch(settings.scratchFolder);
    const std::string logPath = scratch.path() + "/log.qpa";
    Command command = deqp.command(
        {"--deqp-case=dEQP-VK.info.build", "--deqp-log-filename=" + logPath, "--deqp-shadercache=disable"});
    command.environment.emplace_back("VK_LOADER_DEBUG=error,driver");
    LogFollower log(logPath);
    Process process(command);
    const Clock::time_point start = Clock::now();
    std::string output;
    std::string ending;
    while (ending.empty() && log.deviceName().empty()) {
        if (stopRequested()) {
            return {};
        }
        ending = checkProcess(process, start, settings.startupSeconds, settings.maxMemoryBytes).text;
        log.read();
        output = std::string(lastBytes(output + process.readOutput(kPollInterval), kMaxOutputBytes));
    }
    const std::string& device = log.deviceName();
    if (device.empty()) {
        fail("deqp-vk {} before it had a device from {}:\n{}", ending, deqp.icd, withoutLoaderChatter(output));
    }
    const std::string library = libraryInUse(output);
    if (!library.empty() && !isManifestsLibrary(library, deqp.icd)) {
        fail("deqp-vk runs on '{}' from {}, which is not the driver of {}", device, printable(library), deqp.icd);
    }
    if (strcasestr(device.c_str(), expectedName.c_str()) == nullptr) {
        fail("deqp-vk runs on '{}', not on {}", device, expectedName);
    }
    if (library.empty() && expectedName.empty()) {
        note("the loader did not say which driver '{}' comes from; --device NAME checks it by name", device);
    }
    return device;
}

} // namespace scoria::cts
