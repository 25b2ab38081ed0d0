// Reads deqp-vk's .qpa log: lines that start with '#' mark the session and its cases, and each case is an XML document.
#pragma once

#include "cts-runner/results/results.hpp"
#include "cts-runner/support/files.hpp"
#include "cts-runner/support/lines.hpp"

namespace scoria::cts {

// All that is known about one run of one case.
struct CaseRun {
    std::string name;
    Result result;
    // Its part of the log.
    std::string log;
    // What was printed while it ran.
    std::string output;
};

// Follows a log while it is written.
class LogFollower {
public:
    // Creates the file, empty.
    explicit LogFollower(const std::string& path);

    // The cases that have ended since the last call.
    std::vector<CaseRun> read();
    // The case that has begun and not ended, with its log so far.
    const std::optional<CaseRun>& openCase() const { return open_; }
    // Empty until deqp-vk has created its device.
    const std::string& deviceName() const { return deviceName_; }
    // The lines that must come before a case for the CTS's tools to read it.
    const std::string& sessionHeader() const { return header_; }

private:
    void takeLine(std::string_view line, std::vector<CaseRun>& ended);

    File file_;
    uint64_t offset_ = 0;
    LineSplitter splitter_;
    std::optional<CaseRun> open_;
    bool inResult_ = false;
    std::string deviceName_;
    std::string header_;
};

struct LogImage {
    std::string name;
    std::string description;
    // Holds base64 characters only.
    std::string pngBase64;
};

struct LogContents {
    std::string messages;
    std::vector<LogImage> images;
};

// Gives what it can of a log that a crash cut short.
LogContents parseCaseLog(std::string_view log);

} // namespace scoria::cts
