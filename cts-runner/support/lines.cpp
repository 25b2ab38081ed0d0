#include "cts-runner/support/lines.hpp"

#include "cts-runner/support/files.hpp"
#include "cts-runner/support/text.hpp"

#include <fcntl.h>
#include <iconv.h>

namespace scoria::cts {
namespace {

using namespace std::string_view_literals;

constexpr size_t kBlockBytes = 1 << 16;
// A writer that never ends its line must not fill the memory.
constexpr size_t kMaxLineBytes = 1 << 20;

// Without a byte-order mark, the zero bytes of the first character, which is ASCII in all these files, tell.
const char* wideEncoding(std::string_view start) {
    if (start.size() < 2) {
        return nullptr;
    }
    if (start.starts_with("\0\0"sv)) {
        return "UTF-32BE";
    }
    if (start.starts_with("\xff\xfe") || start[1] == 0) {
        return start.substr(2, 2) == "\0\0"sv ? "UTF-32LE" : "UTF-16LE";
    }
    return start.starts_with("\xfe\xff") || start[0] == 0 ? "UTF-16BE" : nullptr;
}

std::string toUtf8(std::string bytes, const char* encoding, const std::string& path) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<intptr_t>(converter) == -1) {
        fail("{} is in {}, which this system cannot read; save it as UTF-8", path, encoding);
    }
    std::string text(bytes.size() * 2, '\0');
    char* input = bytes.data();
    char* output = text.data();
    size_t inputLeft = bytes.size();
    size_t outputLeft = text.size();
    iconv(converter, &input, &inputLeft, &output, &outputLeft);
    iconv_close(converter);
    if (inputLeft != 0) {
        fail("{} starts as {}, but is not that at byte {}", path, encoding, bytes.size() - inputLeft);
    }
    text.resize(text.size() - outputLeft);
    return text;
}

// `text` holds no '\n', but is several lines if the file ends them with a bare '\r'.
void visitCleanLines(std::string_view text, Origin& origin, const LineVisitor& visit) {
    while (text.ends_with('\r')) {
        text.remove_suffix(1);
    }
    for (const std::string_view raw : split(text, '\r')) {
        ++origin.line;
        const std::string_view line = trim(raw);
        if (!line.empty() && line[0] != '#') {
            visit(line, origin);
        }
    }
}

} // namespace

void LineSplitter::feed(std::string_view text, const std::function<void(std::string_view)>& visit) {
    for (size_t end = text.find('\n'); end != std::string_view::npos; end = text.find('\n')) {
        rest_ += text.substr(0, end);
        visit(rest_);
        rest_.clear();
        text.remove_prefix(end + 1);
    }
    rest_ += text;
    if (rest_.size() > kMaxLineBytes) {
        visit(rest_);
        rest_.clear();
    }
}

void forEachLineOfText(std::string_view text, std::string_view name, const LineVisitor& visit) {
    Origin origin{name};
    for (const std::string_view line : split(text, '\n')) {
        visitCleanLines(line, origin, visit);
    }
}

void forEachLineOfFile(const std::string& path, const LineVisitor& visit) {
    File file(path, O_RDONLY);
    std::string block = file.read(kBlockBytes);
    if (const char* encoding = wideEncoding(block)) {
        forEachLineOfText(toUtf8(block + file.readToEnd(), encoding, path), path, visit);
        return;
    }
    if (block.find('\n') == std::string::npos) {
        forEachLineOfText(block + file.readToEnd(), path, visit);
        return;
    }
    Origin origin{path};
    LineSplitter splitter;
    for (; !block.empty(); block = file.read(kBlockBytes)) {
        splitter.feed(block, [&](std::string_view line) { visitCleanLines(line, origin, visit); });
    }
    visitCleanLines(splitter.rest(), origin, visit);
}

} // namespace scoria::cts
