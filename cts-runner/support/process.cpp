#include "cts-runner/support/process.hpp"

#include "cts-runner/support/error.hpp"
#include "cts-runner/support/files.hpp"
#include "cts-runner/support/text.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace scoria::cts {
namespace {

constexpr double kMemberSearchSeconds = 0.5;
// Several times what a pipe holds: one read gets all that is waiting, yet ends however fast the child writes.
constexpr size_t kMaxReadBytes = 1 << 20;

std::atomic<bool> stopFlag;

std::vector<std::string> changedEnvironment(const std::vector<std::string>& changes) {
    const auto nameOf = [](std::string_view entry) { return entry.substr(0, entry.find('=')); };
    std::vector<std::string> entries;
    for (char** entry = environ; *entry != nullptr; ++entry) {
        entries.emplace_back(*entry);
    }
    for (const std::string& change : changes) {
        std::erase_if(entries, [&](const std::string& entry) { return nameOf(entry) == nameOf(change); });
        if (nameOf(change) != change) {
            entries.push_back(change);
        }
    }
    return entries;
}

std::vector<char*> pointersTo(std::vector<std::string>& strings) {
    std::vector<char*> pointers;
    for (std::string& text : strings) {
        pointers.push_back(text.data());
    }
    pointers.push_back(nullptr);
    return pointers;
}

// Runs between fork and exec in a threaded program, so it may make system calls only.
[[noreturn]] void becomeChild(char** words, char** environment, const char* folder, int output) {
    setsid();
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    // A run can crash thousands of times, and each core file would be as large as the CTS.
    const rlimit noCore{0, 0};
    setrlimit(RLIMIT_CORE, &noCore);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    if (chdir(folder) == 0) {
        execve(words[0], words, environment);
    }
    constexpr std::string_view kMessage = "the system cannot execute this program\n";
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, kMessage.data(), kMessage.size());
    _exit(127);
}

std::vector<int> sessionMembers(int leader) {
    std::vector<int> members = {leader};
    if (DIR* processes = opendir("/proc")) {
        while (const dirent* entry = readdir(processes)) {
            const int id = std::atoi(entry->d_name);
            if (id > 0 && id != leader && getsid(id) == leader) {
                members.push_back(id);
            }
        }
        closedir(processes);
    }
    return members;
}

// Zero for a process that has gone.
uint64_t residentPages(int id) {
    unsigned long pages = 0;
    if (FILE* file = std::fopen(fmt::format("/proc/{}/statm", id).c_str(), "re")) {
        if (std::fscanf(file, "%*u %lu", &pages) != 1) {
            pages = 0;
        }
        std::fclose(file);
    }
    return pages;
}

} // namespace

std::string findProgram(const std::string& name) {
    const auto isProgram = [](const std::string& path) { return access(path.c_str(), X_OK) == 0 && !isFolder(path); };
    if (name.find('/') != std::string::npos) {
        if (!isProgram(name)) {
            fail("{} {}", name, pathExists(name) ? "is not a program" : "does not exist");
        }
        return absolutePath(name);
    }
    const char* searchPath = std::getenv("PATH");
    for (const std::string_view folder : split(searchPath != nullptr ? searchPath : "", ':')) {
        const std::string path = fmt::format("{}/{}", folder, name);
        if (isProgram(path)) {
            return absolutePath(path);
        }
    }
    fail("there is no program '{}' in PATH", name);
}

Process::Process(const Command& command) {
    std::vector<std::string> words = command.words;
    words[0] = findProgram(words[0]);
    std::vector<std::string> environment = changedEnvironment(command.environment);
    std::vector<char*> wordPointers = pointersTo(words);
    std::vector<char*> environmentPointers = pointersTo(environment);
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) {
        fail("cannot create a pipe: {}", std::strerror(errno));
    }
    id_ = fork();
    if (id_ == 0) {
        becomeChild(wordPointers.data(), environmentPointers.data(), command.folder.c_str(), ends[1]);
    }
    const int forkError = errno;
    close(ends[1]);
    output_ = ends[0];
    if (id_ < 0) {
        close(output_);
        fail("cannot start {}: {}", words[0], std::strerror(forkError));
    }
    fcntl(output_, F_SETFL, O_NONBLOCK);
}

Process::~Process() {
    kill();
    close(output_);
}

std::string Process::readOutput(std::chrono::milliseconds wait) {
    // A closed pipe is always ready, and nearly always means that the child is about to exit.
    constexpr int kClosedWaitMilliseconds = 2;
    pollfd request{.fd = outputClosed_ ? -1 : output_, .events = POLLIN};
    const int milliseconds = static_cast<int>(wait.count());
    ::poll(&request, 1, outputClosed_ ? std::min(milliseconds, kClosedWaitMilliseconds) : milliseconds);
    std::string text;
    std::array<char, 1 << 14> block;
    while (!outputClosed_ && text.size() < kMaxReadBytes) {
        const ssize_t count = read(output_, block.data(), block.size());
        if (count < 0) {
            break;
        }
        outputClosed_ = count == 0;
        text.append(block.data(), count);
    }
    return text;
}

std::optional<Exit> Process::poll() {
    // The child stays a zombie until kill(), which keeps its id from passing to a stranger.
    siginfo_t info{};
    if (waitid(P_PID, id_, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid == 0) {
        return std::nullopt;
    }
    return info.si_code == CLD_EXITED ? Exit{.code = info.si_status} : Exit{.signal = info.si_status};
}

uint64_t Process::residentBytes() {
    if (members_.empty() || secondsSince(membersFound_) > kMemberSearchSeconds) {
        members_ = sessionMembers(id_);
        membersFound_ = Clock::now();
    }
    uint64_t pages = 0;
    for (const int member : members_) {
        pages += residentPages(member);
    }
    return pages * sysconf(_SC_PAGESIZE);
}

void Process::signal(int number) const {
    ::kill(id_, number);
}

void Process::kill() {
    if (reaped_) {
        return;
    }
    ::kill(-id_, SIGKILL);
    for (const int member : sessionMembers(id_)) {
        ::kill(member, SIGKILL);
    }
    waitpid(id_, nullptr, 0);
    reaped_ = true;
}

void catchStopSignals() {
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
        // Under nohup, a hang-up must stay ignored.
        if (std::signal(number, [](int) { requestStop(); }) == SIG_IGN && number == SIGHUP) {
            std::signal(number, SIG_IGN);
        }
    }
}

void requestStop() {
    stopFlag = true;
}

bool stopRequested() {
    return stopFlag;
}

} // namespace scoria::cts
