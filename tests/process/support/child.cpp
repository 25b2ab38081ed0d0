#include "support/child.hpp"

#include <dlfcn.h>
#include <link.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <sstream>

namespace scoria::test {
namespace {

/// A hang ends in SIGALRM.
constexpr unsigned kHangSeconds = 600;

pid_t start(const std::function<void()>& body) {
    std::fflush(nullptr);
    const pid_t child = fork();
    expect(child >= 0, "a process can be forked");
    if (child != 0) {
        return child;
    }
    alarm(kHangSeconds);
    try {
        body();
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        _exit(1);
    }
    std::exit(0);
}

int finish(pid_t child) {
    int status = -1;
    waitpid(child, &status, 0);
    return status;
}

} // namespace

fs::path buildFolder() {
    return fs::read_symlink("/proc/self/exe").parent_path();
}

size_t Outcome::warnings() const {
    size_t count = 0;
    std::istringstream lines(log);
    for (std::string line; std::getline(lines, line);) {
        count += line.starts_with("scoria: ") ? 1 : 0;
    }
    return count;
}

Outcome runChild(const std::function<void()>& body) {
    int ends[2] = {};
    REQUIRE(pipe(ends) == 0);
    const pid_t child = start([&] {
        dup2(ends[1], STDOUT_FILENO);
        dup2(ends[1], STDERR_FILENO);
        const rlimit noCoreFiles = {};
        setrlimit(RLIMIT_CORE, &noCoreFiles);
        setVariable("VK_DRIVER_FILES", buildFolder() / "scoria_icd.json");
        setVariable("NODEVICE_SELECT", "1");
        setVariable("SCORIA_CACHE", "off");
        setVariable("SCORIA_THREADS", "3");
        body();
    });
    close(ends[1]);
    Outcome outcome;
    char text[4096];
    for (ssize_t size = 0; (size = read(ends[0], text, sizeof text)) > 0;) {
        outcome.log.append(text, size);
    }
    close(ends[0]);
    outcome.status = finish(child);
    return outcome;
}

Outcome requireChild(const std::function<void()>& body) {
    Outcome outcome = runChild(body);
    INFO(outcome.log);
    REQUIRE(outcome.status == 0);
    return outcome;
}

void expectGrandchildren(int count, const std::function<void()>& body) {
    std::vector<pid_t> children(count);
    for (pid_t& child : children) {
        child = start(body);
    }
    for (const pid_t child : children) {
        expect(finish(child) == 0, "a forked process exits with 0");
    }
}

void expect(bool holds, const std::string& what) {
    if (!holds) {
        throw std::logic_error("expected: " + what);
    }
}

void expectSoon(const std::function<bool()>& holds, const std::string& what) {
    for (int milliseconds = 0; !holds(); ++milliseconds) {
        expect(milliseconds < 120'000, what);
        usleep(1000);
    }
}

void setVariable(const char* name, const std::string& value) {
    setenv(name, value.c_str(), 1);
}

bool isCompilerLoaded() {
    const auto isCompiler = [](dl_phdr_info* info, size_t, void*) {
        return std::string_view(info->dlpi_name).find("scoria_compiler") != std::string_view::npos ? 1 : 0;
    };
    return dl_iterate_phdr(isCompiler, nullptr) != 0;
}

bool isSanitized() {
    return dlsym(RTLD_DEFAULT, "__sanitizer_print_stack_trace") != nullptr;
}

size_t entryCount(const fs::path& folder) {
    return std::distance(fs::directory_iterator(folder), {});
}

size_t threadsNamed(const std::string& name) {
    size_t count = 0;
    for (const fs::directory_entry& task : fs::directory_iterator("/proc/self/task")) {
        std::string found;
        std::getline(std::ifstream(task.path() / "comm"), found);
        count += found == name ? 1 : 0;
    }
    return count;
}

int64_t statusBytes(const std::string& field) {
    std::ifstream status("/proc/self/status");
    for (std::string line; std::getline(status, line);) {
        if (line.starts_with(field + ":")) {
            return std::stoll(line.substr(field.size() + 1)) << 10;
        }
    }
    throw std::logic_error("/proc/self/status has no " + field);
}

void filterCall(uint32_t call, uint32_t result, uint32_t argument, uint32_t bits) {
    sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 4),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, uint32_t{offsetof(seccomp_data, args)} + 8 * argument),
        BPF_STMT(BPF_ALU | BPF_AND | BPF_K, bits),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, bits, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, result),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    const sock_fprog program = {std::size(rules), rules};
    expect(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
               syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_TSYNC, &program) == 0,
           "a seccomp filter can be set");
}

} // namespace scoria::test
