#include "run/driver_log.hpp"

#include "base/settings/log.hpp"
#include "run/environment.hpp"
#include "run/messages.hpp"

#include <algorithm>
#include <cstring>
#include <fstream>

namespace scoria::run {

DriverLog::DriverLog() : path_(folder_.path() + "/log"), callersPath_(checkLogFile()) {
    setVariable("SCORIA_LOG", path_);
}

DriverLog::~DriverLog() {
    if (std::ifstream lines(path_); lines && !callersPath_.empty()) {
        std::ofstream callers(callersPath_, std::ios::app);
        // Other processes append to it too, so each line is one write.
        for (std::string line; callers && std::getline(lines, line);) {
            callers << line + '\n' << std::flush;
        }
        if (!callers) {
            note("cannot write SCORIA_LOG to " + callersPath_ + ": " + std::strerror(errno));
        }
    }
}

DriverLog::Matches DriverLog::findAny(std::initializer_list<std::string_view> starts) const {
    const std::string prefix = "scoria: ";
    Matches matches;
    std::ifstream lines(path_);
    for (std::string line; std::getline(lines, line);) {
        const auto isStart = [&](std::string_view start) { return line.starts_with(prefix + std::string(start)); };
        if (std::ranges::any_of(starts, isStart) && matches.count++ == 0) {
            matches.first = line.substr(prefix.size());
        }
    }
    return matches;
}

} // namespace scoria::run
