#include "base/settings/log.hpp"

#include "base/platform/fork_gate.hpp"
#include "base/settings/setting_text.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <climits>
#include <cstdio>
#include <cstring>
#include <mutex>
#include <set>

namespace scoria {
namespace {

/// What the log settings of other libraries take.
constexpr std::string_view kLevels[] = {"all", "debug", "error", "info", "verbose", "warn", "warning", "stdout", "-"};

std::atomic<bool> isMuted = false;

/// Empty for no file. Standard error gets every message anyway.
std::string_view logSetting() {
    const std::string_view text = settingText("SCORIA_LOG");
    return meansOff(text) || meansDefault(text) || isSameWord(text, "stderr") ? "" : text;
}

void warnOfLogFile(std::string_view setting, std::string_view cause) {
    static std::atomic<size_t> warnedOf = 0;
    const size_t hash = std::hash<std::string_view>()(setting);
    if (warnedOf.exchange(hash) != hash && !isMuted) {
        std::fprintf(stderr, "scoria: cannot write SCORIA_LOG to %.*s: %.*s\n", static_cast<int>(setting.size()),
                     setting.data(), static_cast<int>(cause.size()), cause.data());
    }
}

/// The error that appending to the file would meet, or zero.
int appendError(const std::string& path) {
    struct stat status = {};
    std::string decisive = path;
    if (stat(path.c_str(), &status) != 0 && errno == ENOENT) {
        decisive = path.substr(0, path.rfind('/') + 1) + ".";
    } else if (S_ISDIR(status.st_mode)) {
        return EISDIR;
    }
    return faccessat(AT_FDCWD, decisive.c_str(), W_OK, AT_EACCESS) == 0 ? 0 : errno;
}

/// Other processes may append to the file too, so a line is one write. It allocates nothing, as memory may have run
/// out. Gives the cause of a failure, or no text.
std::string_view appendLine(const ExpandedPath& pieces, std::string_view message) {
    std::array<char, PATH_MAX> path = {};
    if (pieces.start.size() + pieces.rest.size() >= path.size()) {
        return std::strerror(ENAMETOOLONG);
    }
    std::ranges::copy(pieces.rest, std::ranges::copy(pieces.start, path.begin()).out);
    const int file = open(path.data(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (file < 0) {
        return std::strerror(errno);
    }
    const auto piece = [](std::string_view text) { return iovec{const_cast<char*>(text.data()), text.size()}; };
    const std::array line = {piece("scoria: "), piece(message), piece("\n")};
    const std::string_view cause = writev(file, line.data(), line.size()) < 0 ? std::strerror(errno) : "";
    close(file);
    return cause;
}

} // namespace

void logLine(std::string_view message) {
    std::fprintf(stderr, "scoria: %.*s\n", static_cast<int>(message.size()), message.data());
    if (const std::string_view setting = logSetting(); !setting.empty()) {
        const std::optional<ExpandedPath> path = expandPath(setting);
        if (const std::string_view cause = path ? appendLine(*path, message) : kCannotExpand; !cause.empty()) {
            warnOfLogFile(setting, cause);
        }
    }
}

void warnOnce(const std::string& message) {
    static ProcessMutex mutex;
    static std::set<std::string> given;
    const std::scoped_lock lock(mutex);
    if (given.insert(message).second && !isMuted) {
        logLine(message);
    }
}

void muteSettingWarnings() {
    isMuted = true;
}

std::string checkLogFile() {
    const std::string_view setting = logSetting();
    if (setting.empty()) {
        return "";
    }
    const std::optional<ExpandedPath> pieces = expandPath(setting);
    if (!pieces) {
        warnOfLogFile(setting, kCannotExpand);
        return "";
    }
    std::string path = pieces->text();
    if (const int error = appendError(path); error != 0) {
        warnOfLogFile(setting, std::strerror(error));
        return "";
    }
    if (meansOn(path) || std::ranges::any_of(kLevels, [&](std::string_view word) { return isSameWord(word, path); })) {
        warnOnce("SCORIA_LOG takes a path, so this writes to ./" + path);
    }
    return path;
}

} // namespace scoria
