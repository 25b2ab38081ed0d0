#include "scoria/settings.hpp"

#include "scoria/cpu_count.hpp"
#include "scoria/setting_names.hpp"
#include "scoria/trace.hpp"

#include <fcntl.h>
#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <optional>
#include <set>
#include <span>

namespace scoria {
namespace {

constexpr uint32_t kMaxThreads = 1024;

template <typename T>
struct Choice {
    std::string_view name;
    T value;
};

constexpr Choice<Isa> kIsas[] = {{"avx512", Isa::Avx512}, {"avx2", Isa::Avx2}, {"portable", Isa::Portable}};
constexpr Choice<Tier> kTiers[] = {{"auto", Tier::Auto}, {"jit", Tier::Jit}, {"interpret", Tier::Interpret}};
constexpr Choice<bool DebugSettings::*> kDebugOptions[] = {
    {"stats", &DebugSettings::stats}, {"bounds", &DebugSettings::bounds}, {"validate", &DebugSettings::validate},
    {"ir", &DebugSettings::ir},       {"asm", &DebugSettings::assembly},  {"perf", &DebugSettings::perf},
    {"plain", &DebugSettings::plain}};

std::string_view environment(const char* variable) {
    const char* value = std::getenv(variable);
    return value != nullptr ? value : "";
}

/// A program may create many instances, and each reads the settings again.
void warnOnce(std::string_view variable, std::string_view value, const std::string& valid) {
    static std::mutex mutex;
    static std::set<std::string> given;
    const std::string message =
        "ignoring '" + std::string(value) + "' in " + std::string(variable) + "; valid values: " + valid;
    const std::scoped_lock lock(mutex);
    if (given.insert(message).second) {
        logLine(message);
    }
}

template <typename T>
std::optional<T> choose(const char* variable, std::string_view value, std::span<const Choice<T>> choices) {
    std::string valid;
    for (const Choice<T>& choice : choices) {
        if (choice.name == value) {
            return choice.value;
        }
        valid.append(valid.empty() ? "" : ", ").append(choice.name);
    }
    if (!value.empty()) {
        warnOnce(variable, value, valid);
    }
    return std::nullopt;
}

template <typename T>
bool parseNumber(std::string_view text, T& number) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size();
}

uint32_t readThreads() {
    const std::string_view text = environment("SCORIA_THREADS");
    uint32_t count = 0;
    if (parseNumber(text, count) && count >= 1 && count <= kMaxThreads) {
        return count;
    }
    if (!text.empty()) {
        warnOnce("SCORIA_THREADS", text, "1 to " + std::to_string(kMaxThreads));
    }
    return usableCpuCount();
}

double readTimeoutSeconds() {
    const std::string_view text = environment("SCORIA_TIMEOUT");
    double seconds = 0;
    if (text.empty() || (parseNumber(text, seconds) && std::isfinite(seconds) && seconds >= 0)) {
        return seconds;
    }
    warnOnce("SCORIA_TIMEOUT", text, "a number of seconds, or 0 for no limit");
    return 0;
}

Isa bestIsa() {
    if (__builtin_cpu_supports("x86-64-v4")) {
        return Isa::Avx512;
    }
    return __builtin_cpu_supports("x86-64-v3") ? Isa::Avx2 : Isa::Portable;
}

Isa readIsa() {
    const Isa best = bestIsa();
    const auto available = std::span(kIsas).last(static_cast<size_t>(best) + 1);
    return choose<Isa>("SCORIA_ISA", environment("SCORIA_ISA"), available).value_or(best);
}

std::string readCacheFolder() {
    if (const std::string_view folder = environment("SCORIA_CACHE"); !folder.empty()) {
        return folder == "off" ? "" : std::string(folder);
    }
    if (const std::string_view base = environment("XDG_CACHE_HOME"); base.starts_with('/')) {
        return std::string(base) + "/scoria";
    }
    const std::string_view home = environment("HOME");
    return home.starts_with('/') ? std::string(home) + "/.cache/scoria" : "";
}

/// Removes the text up to the first separator, and the separator, and gives that text.
std::string_view takeWord(std::string_view& text, char separator) {
    const std::string_view word = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(text.size(), word.size() + 1));
    return word;
}

std::array<uint8_t, 4> readConformanceVersion() {
    const std::string_view text = environment("SCORIA_CONFORMANCE_VERSION");
    std::string_view rest = text;
    std::array<uint8_t, 4> version = {};
    const bool valid = std::all_of(version.begin(), version.end(),
                                   [&](uint8_t& part) { return parseNumber(takeWord(rest, '.'), part); });
    if (text.empty() || (valid && rest.empty())) {
        return version;
    }
    warnOnce("SCORIA_CONFORMANCE_VERSION", text, "four numbers below 256, as in 1.4.0.0");
    return {};
}

DebugSettings readDebug() {
    DebugSettings debug;
    for (std::string_view rest = environment("SCORIA_DEBUG"); !rest.empty();) {
        const std::string_view word = takeWord(rest, ',');
        if (const auto option = choose<bool DebugSettings::*>("SCORIA_DEBUG", word, kDebugOptions)) {
            debug.** option = true;
        }
    }
    return debug;
}

/// Other processes may append to the file too, so a line is one write. It allocates nothing, as memory may have run
/// out.
void appendToLog(std::string_view message) {
    const char* path = std::getenv("SCORIA_LOG");
    const int file = path != nullptr ? open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666) : -1;
    if (file >= 0) {
        const auto piece = [](std::string_view text) { return iovec{const_cast<char*>(text.data()), text.size()}; };
        const std::array line = {piece("scoria: "), piece(message), piece("\n")};
        [[maybe_unused]] const ssize_t written = writev(file, line.data(), line.size());
        close(file);
    }
}

} // namespace

Settings Settings::fromEnvironment() {
    Settings settings;
    settings.threads = readThreads();
    settings.isa = readIsa();
    settings.tier = choose<Tier>("SCORIA_TIER", environment("SCORIA_TIER"), kTiers).value_or(Tier::Auto);
    settings.cacheFolder = readCacheFolder();
    settings.framesFolder = environment("SCORIA_FRAMES");
    if (const std::string_view path = environment("SCORIA_TRACE"); !path.empty()) {
        startTrace(std::string(path));
    }
    settings.timeoutSeconds = readTimeoutSeconds();
    settings.debug = readDebug();
    settings.conformanceVersion = readConformanceVersion();
    return settings;
}

std::vector<std::string_view> readSettingNames(const char* variable, std::span<const std::string_view> valid) {
    std::vector<Choice<std::string_view>> choices;
    for (const std::string_view name : valid) {
        choices.push_back({name, name});
    }
    std::vector<std::string_view> names;
    for (std::string_view rest = environment(variable); !rest.empty();) {
        if (const auto name = choose<std::string_view>(variable, takeWord(rest, ','), choices)) {
            names.push_back(*name);
        }
    }
    return names;
}

void logLine(std::string_view message) {
    std::fprintf(stderr, "scoria: %.*s\n", static_cast<int>(message.size()), message.data());
    appendToLog(message);
}

} // namespace scoria
