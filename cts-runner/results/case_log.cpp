#include "cts-runner/results/case_log.hpp"

#include "cts-runner/support/text.hpp"

#include <cctype>
#include <cstdlib>
#include <fcntl.h>
#include <pugixml.hpp>

namespace scoria::cts {
namespace {

constexpr size_t kBlockBytes = 1 << 14;
constexpr size_t kMaxCaseLogBytes = 32 << 20;
constexpr size_t kMaxMessageBytes = 500;
constexpr std::string_view kDurationTag = "<Number Name=\"TestDuration\"";
constexpr std::string_view kResultTag = "<Result StatusCode=";

std::optional<std::string_view> after(std::string_view prefix, std::string_view line) {
    return line.starts_with(prefix) ? std::optional(trim(line.substr(prefix.size()))) : std::nullopt;
}

// pugixml keeps the elements that it had read when it meets an error, which suits pieces of a document.
pugi::xml_node parseFrom(size_t position, std::string_view log, pugi::xml_document& document) {
    if (position != std::string_view::npos) {
        document.load_buffer(log.data() + position, log.size() - position, pugi::parse_default, pugi::encoding_utf8);
    }
    return document.first_child();
}

Result parseResult(std::string_view log) {
    pugi::xml_document durationPart;
    pugi::xml_document resultPart;
    const float microseconds = parseFrom(log.rfind(kDurationTag), log, durationPart).text().as_float();
    const pugi::xml_node element = parseFrom(log.rfind(kResultTag), log, resultPart);
    const std::string_view code = element.attribute("StatusCode").value();
    Result result{.status = parseStatus(code).value_or(Status::Fail), .seconds = microseconds / 1e6F};
    if (result.status == Status::Pass) {
        return result;
    }
    std::string message = element.child_value();
    // Many cases give just "Fail" as their reason, and the real one as their last message.
    if (pugi::xml_document textPart; message.empty() || equalsIgnoringCase(message, code)) {
        message = parseFrom(log.rfind("<Text>"), log, textPart).child_value();
    }
    const bool codeSaysMore = result.status != Status::Skip && code != nameOf(result.status);
    result.message = oneLine(codeSaysMore ? fmt::format("{}: {}", code, message) : message, kMaxMessageBytes);
    return result;
}

struct ContentsWalker : pugi::xml_tree_walker {
    LogContents contents;

    bool for_each(pugi::xml_node& node) override {
        const std::string_view tag = node.name();
        if (tag == "Text") {
            contents.messages.append(node.child_value()).append("\n");
        } else if (tag == "Image" && std::string_view(node.attribute("CompressionMode").value()) == "PNG") {
            std::string data = node.child_value();
            std::erase_if(data,
                          [](unsigned char c) { return std::isalnum(c) == 0 && c != '+' && c != '/' && c != '='; });
            contents.images.push_back({node.attribute("Name").value(), node.attribute("Description").value(), data});
        }
        return true;
    }
};

} // namespace

LogFollower::LogFollower(const std::string& path) : file_(path, O_RDWR | O_CREAT | O_TRUNC) {}

std::vector<CaseRun> LogFollower::read() {
    std::vector<CaseRun> ended;
    // Stopping at the present size lets the caller look at the clock, however fast the log grows.
    const uint64_t size = file_.size();
    while (offset_ < size) {
        const std::string block = file_.read(kBlockBytes);
        offset_ = block.empty() ? size : offset_ + block.size();
        splitter_.feed(block, [&](std::string_view line) { takeLine(line, ended); });
    }
    return ended;
}

void LogFollower::takeLine(std::string_view line, std::vector<CaseRun>& ended) {
    if (const auto name = after("#beginTestCaseResult ", line)) {
        open_ = CaseRun{.name = std::string(*name)};
        inResult_ = false;
    }
    if (!open_) {
        if (line.starts_with("#sessionInfo ") || line.starts_with("#beginSession")) {
            header_.append(line).append("\n");
        }
        if (const auto device = after("#sessionInfo deviceName ", line)) {
            deviceName_ = printable(*device);
        }
        return;
    }
    const auto termination = after("#terminateTestCaseResult ", line);
    inResult_ = inResult_ || line.find(kDurationTag) != std::string::npos || line.find(kResultTag) != std::string::npos;
    if (inResult_ || open_->log.size() < kMaxCaseLogBytes) {
        open_->log.append(line).append("\n");
    }
    if (termination) {
        open_->result = {.status = *termination == "Timeout" ? Status::Timeout : Status::Crash,
                         .message = "Ended by deqp-vk's own watchdog or crash handler"};
    } else if (line.starts_with("#endTestCaseResult")) {
        open_->result = parseResult(open_->log);
    } else {
        return;
    }
    ended.push_back(std::move(*open_));
    open_.reset();
}

LogContents parseCaseLog(std::string_view log) {
    pugi::xml_document document;
    parseFrom(log.find("<TestCaseResult"), log, document);
    ContentsWalker walker;
    document.traverse(walker);
    return std::move(walker.contents);
}

} // namespace scoria::cts
