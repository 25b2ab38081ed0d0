#include "run/timeline.hpp"

#include "run/environment.hpp"
#include "run/messages.hpp"

#include <filesystem>
#include <fstream>

namespace scoria::run {
namespace {

namespace fs = std::filesystem;

void checkWritten(const std::ofstream& file, const std::string& path) {
    if (!file) {
        throw std::system_error(errno, std::generic_category(), "cannot write the trace to " + path);
    }
}

} // namespace

Timeline::Timeline(std::string path) : path_(std::move(path)) {
    const bool isNew = !fs::exists(fs::symlink_status(path_));
    checkWritten(std::ofstream(path_, std::ios::app), path_);
    if (isNew) {
        fs::remove(path_);
    }
    setVariable("SCORIA_TRACE", parts_.path() + "/%p.json");
}

void Timeline::save() const {
    std::ofstream joined(path_);
    joined << '[';
    size_t eventCount = 0;
    for (const fs::directory_entry& part : fs::directory_iterator(parts_.path())) {
        // A part is an array with one event a line. The last line of a process that is still running may be unfinished.
        std::ifstream lines(part.path());
        for (std::string line; std::getline(lines, line) && !lines.eof() && line != "]";) {
            const size_t start = line.starts_with('[') ? 1 : 0;
            joined << (eventCount++ == 0 ? "" : ",\n") << line.substr(start, line.rfind('}') + 1 - start);
        }
    }
    joined << "\n]\n" << std::flush;
    checkWritten(joined, path_);
    if (eventCount == 0) {
        note("the trace is empty, since the program created no Vulkan instance");
    }
}

} // namespace scoria::run
