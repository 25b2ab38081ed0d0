#include "cts-runner/running/progress.hpp"

#include <cstdlib>
#include <sys/ioctl.h>
#include <unistd.h>

namespace scoria::cts {
namespace {

constexpr double kPlainLineSeconds = 20;
constexpr size_t kBarColumns = 20;

bool stderrIsTerminal() {
    const char* kind = std::getenv("TERM");
    return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

size_t terminalColumns() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col != 0 ? size.ws_col : 80;
}

std::string clockText(double seconds) {
    const auto whole = static_cast<uint64_t>(seconds);
    return whole < 3600 ? fmt::format("{}:{:02}", whole / 60, whole % 60)
                        : fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

// A terminal that has hung up is no reason to end the run.
void show(const std::string& text) {
    std::fputs(text.c_str(), stderr);
}

} // namespace

Progress::Progress(size_t caseCount, const Totals& done)
    : caseCount_(caseCount), doneAtStart_(done.cases), totals_(done), onTerminal_(stderrIsTerminal()) {}

Progress::~Progress() {
    eraseBar();
}

void Progress::eraseBar() const {
    if (onTerminal_) {
        show("\r\x1b[K");
    }
}

void Progress::say(const std::string& line) const {
    eraseBar();
    show(line + "\n");
}

std::string Progress::timeText() const {
    const double elapsed = secondsSince(start_);
    const auto done = static_cast<double>(totals_.cases - doneAtStart_);
    const auto left = static_cast<double>(caseCount_ - totals_.cases);
    return done == 0 ? clockText(elapsed)
                     : fmt::format("{}, {} left", clockText(elapsed), clockText(elapsed * left / done));
}

void Progress::refresh() {
    const std::string text = fmt::format("{}/{}  {}  {}", totals_.cases, caseCount_, timeText(), totals_.text());
    if (onTerminal_) {
        const size_t filled = caseCount_ == 0 ? kBarColumns : kBarColumns * totals_.cases / caseCount_;
        const std::string bar = fmt::format("[{:<{}}] {}", std::string(filled, '#'), kBarColumns, text);
        show(fmt::format("\r{}\x1b[K", bar.substr(0, terminalColumns() - 1)));
    } else if (secondsSince(lastLine_) >= kPlainLineSeconds) {
        say(text);
        lastLine_ = Clock::now();
    }
}

} // namespace scoria::cts
