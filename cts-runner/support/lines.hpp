// The one place that turns a user's file into lines: UTF-8, -16 or -32, with or without a byte-order mark, with any
// line ending. Lines come trimmed, and blank lines and those that start with '#' do not come at all.
#pragma once

#include "cts-runner/support/error.hpp"

#include <functional>

namespace scoria::cts {

using LineVisitor = std::function<void(std::string_view line, Origin origin)>;

void forEachLineOfFile(const std::string& path, const LineVisitor& visit);
void forEachLineOfText(std::string_view text, std::string_view name, const LineVisitor& visit);

// Cuts text that arrives in pieces into lines, without their '\n'. It cleans nothing.
class LineSplitter {
public:
    void feed(std::string_view text, const std::function<void(std::string_view)>& visit);
    // What has arrived since the last '\n'.
    const std::string& rest() const { return rest_; }

private:
    std::string rest_;
};

} // namespace scoria::cts
