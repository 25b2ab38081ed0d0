#include "base/settings/settings.hpp"

#include "base/platform/cpu_count.hpp"
#include "base/platform/cpu_features.hpp"
#include "base/settings/log.hpp"
#include "base/settings/setting_names.hpp"
#include "base/settings/setting_text.hpp"
#include "base/settings/trace.hpp"
#include "base/settings/unknown_variables.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <span>

namespace scoria {
namespace {

constexpr uint32_t kMaxThreads = 1024;
constexpr std::string_view kVariables[] = {
    "SCORIA_THREADS",       "SCORIA_ISA",         "SCORIA_TIER",       "SCORIA_CACHE",
    "SCORIA_TIMEOUT",       "SCORIA_REPEATABLE",  "SCORIA_DEBUG",      "SCORIA_FRAMES",
    "SCORIA_TRACE",         "SCORIA_LOG",         "SCORIA_EXTENSIONS", "SCORIA_CONFORMANCE_VERSION",
    "SCORIA_ARITHMETIC",    "SCORIA_DEVICE_TYPE", "SCORIA_STRICT",     "SCORIA_SEED",
    "SCORIA_SUBGROUP_SIZE", "SCORIA_COVERAGE",    "SCORIA_INSPECT",    "SCORIA_INSPECT_FOLDER"};

template <typename T>
struct Choice {
    std::string_view name;
    T value;
};

constexpr Choice<Tier> kTiers[] = {
    {"auto", Tier::Auto}, {"jit", Tier::Jit}, {"quick", Tier::Quick}, {"interpret", Tier::Interpret}};
constexpr Choice<DeviceType> kDeviceTypes[] = {
    {"cpu", DeviceType::Cpu}, {"integrated", DeviceType::Integrated}, {"discrete", DeviceType::Discrete}};
constexpr Choice<Arithmetic> kRevisions[] = {{"1", Arithmetic::Revision1}, {"2", Arithmetic::Revision2}};
constexpr Choice<bool DebugSettings::*> kDebugOptions[] = {
    {"stats", &DebugSettings::stats}, {"bounds", &DebugSettings::bounds}, {"validate", &DebugSettings::validate},
    {"ir", &DebugSettings::ir},       {"asm", &DebugSettings::assembly},  {"perf", &DebugSettings::perf},
    {"plain", &DebugSettings::plain}};
constexpr Choice<bool InspectSettings::*> kInspections[] = {{"read", &InspectSettings::read},
                                                            {"named", &InspectSettings::named},
                                                            {"history", &InspectSettings::history},
                                                            {"profile", &InspectSettings::profile}};

std::string_view environment(const char* variable) {
    const char* value = std::getenv(variable);
    return value != nullptr ? value : "";
}

void warnOfValue(std::string_view variable, std::string_view value, const std::string& valid) {
    warnOnce("ignoring '" + std::string(value) + "' in " + std::string(variable) + "; valid values: " + valid);
}

template <typename T>
std::optional<T> choose(const char* variable, std::string_view value, std::span<const Choice<T>> choices) {
    std::string valid;
    for (const Choice<T>& choice : choices) {
        if (isSameWord(choice.name, value)) {
            return choice.value;
        }
        valid.append(valid.empty() ? "" : ", ").append(choice.name);
    }
    if (!meansDefault(value)) {
        warnOfValue(variable, value, valid);
    }
    return std::nullopt;
}

template <typename T>
bool parseNumber(std::string_view text, T& number) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size();
}

uint32_t readThreads() {
    const std::string_view text = settingText("SCORIA_THREADS");
    uint32_t count = 0;
    if (parseNumber(text, count) && count >= 1 && count <= kMaxThreads) {
        return count;
    }
    if (!meansDefault(text)) {
        warnOfValue("SCORIA_THREADS", text, "1 to " + std::to_string(kMaxThreads));
    }
    return usableCpuCount();
}

double readTimeoutSeconds() {
    const std::string_view text = settingText("SCORIA_TIMEOUT");
    double seconds = 0;
    if (meansDefault(text) || meansOff(text) ||
        (parseNumber(text, seconds) && std::isfinite(seconds) && seconds >= 0)) {
        return seconds;
    }
    warnOfValue("SCORIA_TIMEOUT", text, "a number of seconds, or 0 for no limit");
    return 0;
}

bool readSwitch(const char* variable) {
    const std::string_view text = settingText(variable);
    if (!meansOn(text) && !meansOff(text) && !meansDefault(text)) {
        warnOfValue(variable, text, "on, off");
    }
    return meansOn(text);
}

Target readTarget() {
    std::vector<Choice<Target>> choices;
    for (const auto& [name, target] : targetsOf(CpuFeatures::ofThisCpu())) {
        choices.push_back({name, target});
    }
    return choose<Target>("SCORIA_ISA", settingText("SCORIA_ISA"), choices).value_or(choices.front().value);
}

/// Empty for off, and nothing for the default.
std::optional<std::string> readPath(const char* variable) {
    const std::string_view text = settingText(variable);
    if (meansOff(text)) {
        return "";
    }
    if (meansDefault(text)) {
        return std::nullopt;
    }
    const std::optional<ExpandedPath> path = expandPath(text);
    if (!path) {
        warnOnce("ignoring '" + std::string(text) + "' in " + variable + ": " + std::string(kCannotExpand));
        return std::nullopt;
    }
    return path->text();
}

/// For output that has no default place. Empty for none.
std::string readOutputPath(const char* variable) {
    std::string path = readPath(variable).value_or("");
    if (meansOn(path)) {
        warnOnce(std::string(variable) + " takes a path, so this writes to ./" + path);
    }
    return path;
}

std::string readCacheFolder() {
    if (const std::optional<std::string> folder = readPath("SCORIA_CACHE"); folder && !meansOn(*folder)) {
        return *folder;
    }
    if (const std::string_view base = environment("XDG_CACHE_HOME"); base.starts_with('/')) {
        return std::string(base) + "/scoria";
    }
    const std::string_view home = environment("HOME");
    return home.starts_with('/') ? std::string(home) + "/.cache/scoria" : "";
}

/// Removes the text up to the first of the separators, and that separator, and gives that text.
std::string_view takeWord(std::string_view& text, std::string_view separators) {
    const std::string_view word = text.substr(0, text.find_first_of(separators));
    text.remove_prefix(std::min(text.size(), word.size() + 1));
    return word;
}

std::array<uint8_t, 4> readConformanceVersion() {
    const std::string_view text = settingText("SCORIA_CONFORMANCE_VERSION");
    std::string_view rest = text;
    std::array<uint8_t, 4> version = {};
    const bool valid = std::all_of(version.begin(), version.end(),
                                   [&](uint8_t& part) { return parseNumber(takeWord(rest, "."), part); });
    if (meansDefault(text) || meansOff(text) || (valid && rest.empty())) {
        return version;
    }
    warnOfValue("SCORIA_CONFORMANCE_VERSION", text, "four numbers below 256, as in 1.4.0.0");
    return {};
}

/// A list's words, less those such as "off", which name nothing. Quotes split it too, as scoria-run adds to a list
/// that may be in them.
std::vector<std::string_view> readList(const char* variable) {
    std::vector<std::string_view> words;
    for (std::string_view rest = settingText(variable); !rest.empty();) {
        if (const std::string_view word = unwrapped(takeWord(rest, ",;: \t\n\"'")); !meansOff(word)) {
            words.push_back(word);
        }
    }
    return words;
}

DebugSettings readDebug() {
    DebugSettings debug;
    for (const std::string_view word : readList("SCORIA_DEBUG")) {
        if (const auto option = choose<bool DebugSettings::*>("SCORIA_DEBUG", word, kDebugOptions)) {
            debug.** option = true;
        }
    }
    return debug;
}

InspectSettings readInspect() {
    InspectSettings inspect = {.folder = std::string(environment("SCORIA_INSPECT_FOLDER"))};
    for (const std::string_view word : readList("SCORIA_INSPECT")) {
        if (const auto option = choose<bool InspectSettings::*>("SCORIA_INSPECT", word, kInspections)) {
            inspect.** option = !inspect.folder.empty();
        }
    }
    return inspect;
}

} // namespace

Arithmetic arithmeticFromEnvironment() {
    return choose<Arithmetic>("SCORIA_ARITHMETIC", settingText("SCORIA_ARITHMETIC"), kRevisions)
        .value_or(kNewestArithmetic);
}

Settings Settings::fromEnvironment() {
    checkLogFile();
    warnOfUnknownVariables(kVariables);
    Settings settings;
    settings.threads = readThreads();
    settings.target = readTarget();
    settings.tier = choose<Tier>("SCORIA_TIER", settingText("SCORIA_TIER"), kTiers).value_or(Tier::Auto);
    settings.arithmetic = arithmeticFromEnvironment();
    settings.cacheFolder = readCacheFolder();
    settings.framesFolder = readOutputPath("SCORIA_FRAMES");
    if (const std::string path = readOutputPath("SCORIA_TRACE"); !path.empty()) {
        startTrace(path);
    }
    settings.timeoutSeconds = readTimeoutSeconds();
    settings.repeatable = readSwitch("SCORIA_REPEATABLE");
    settings.debug = readDebug();
    settings.inspect = readInspect();
    settings.conformanceVersion = readConformanceVersion();
    settings.deviceType = choose<DeviceType>("SCORIA_DEVICE_TYPE", settingText("SCORIA_DEVICE_TYPE"), kDeviceTypes)
                              .value_or(DeviceType::Cpu);
    return settings;
}

std::vector<std::string_view> readSettingNames(const char* variable, std::span<const std::string_view> valid) {
    std::vector<Choice<std::string_view>> choices;
    for (const std::string_view name : valid) {
        choices.push_back({name, name});
    }
    std::vector<std::string_view> names;
    for (const std::string_view word : readList(variable)) {
        if (const auto name = choose<std::string_view>(variable, word, choices)) {
            names.push_back(*name);
        }
    }
    return names;
}

} // namespace scoria
