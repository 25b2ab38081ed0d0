// What happens once in a process. Each test runs this program again, for one of the hidden cases.
#include "cache_support.hpp"

#include <fcntl.h>
#include <link.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <fstream>
#include <thread>

namespace scoria::test {
namespace {

/// Requires that the case passes, and gives the number of lines that the driver logged.
size_t runChild(const fs::path& program, std::string name, const TemporaryFolder& folder) {
    const std::string log = folder.path() + "/log";
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    std::string path = program;
    std::string cache = "SCORIA_CACHE=" + folder.path();
    char* arguments[] = {path.data(), name.data(), nullptr};
    char* environment[] = {cache.data(), nullptr};
    pid_t child = 0;
    REQUIRE(posix_spawn(&child, path.c_str(), &actions, nullptr, arguments, environment) == 0);
    posix_spawn_file_actions_destroy(&actions);
    int status = -1;
    waitpid(child, &status, 0);
    size_t count = 0;
    std::ifstream lines(log);
    for (std::string line; std::getline(lines, line);) {
        UNSCOPED_INFO(line);
        count += line.starts_with("scoria: ") ? 1 : 0;
    }
    REQUIRE(status == 0);
    return count;
}

fs::path thisProgram() {
    return fs::read_symlink("/proc/self/exe");
}

bool isCompilerLoaded() {
    const auto isCompiler = [](dl_phdr_info* info, size_t, void*) {
        return std::string_view(info->dlpi_name).ends_with("libscoria_compiler.so") ? 1 : 0;
    };
    return dl_iterate_phdr(isCompiler, nullptr) != 0;
}

void checkJitTierInterprets() {
    for (int round = 0; round < 2; ++round) {
        jit::RoutineCache cache({.tier = Tier::Jit});
        const std::shared_ptr<jit::Routine> routine = cache.get({}, numbering);
        CHECK(!routine->isCompiled());
        runAndCheck(*routine);
    }
}

void forbidExecutableMemory() {
    sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    const sock_fprog program = {std::size(rules), rules};
    REQUIRE(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0);
    REQUIRE(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0);
}

} // namespace

TEST_CASE("Without the compiler library, routines are interpreted after one warning") {
    const TemporaryFolder folder;
    fs::copy_file(thisProgram(), folder.path() + "/alone");
    CHECK(runChild(folder.path() + "/alone", "no compiler", folder) == 1);
}

TEST_CASE("no compiler", "[.]") {
    checkJitTierInterprets();
}

TEST_CASE("Without executable memory, routines are interpreted after one warning") {
    CHECK(runChild(thisProgram(), "no executable memory", TemporaryFolder()) == 1);
}

TEST_CASE("no executable memory", "[.]") {
    forbidExecutableMemory();
    checkJitTierInterprets();
}

TEST_CASE("A run with a warm cache never loads LLVM") {
    const TemporaryFolder folder;
    jit::RoutineCache({.tier = Tier::Jit, .cacheFolder = folder.path()}).get({}, numbering);
    CHECK(isCompilerLoaded());
    CHECK(runChild(thisProgram(), "warm cache", folder) == 0);
}

TEST_CASE("warm cache", "[.]") {
    jit::RoutineCache cache({.tier = Tier::Jit, .cacheFolder = Settings::fromEnvironment().cacheFolder});
    CHECK(cache.get({}, numbering)->isCompiled());
    CHECK(!isCompilerLoaded());
}

TEST_CASE("A process may exit while a compile is under way") {
    CHECK(runChild(thisProgram(), "exit while compiling", TemporaryFolder()) == 0);
}

TEST_CASE("exit while compiling", "[.]") {
    jit::RoutineCache cache({});
    const std::shared_ptr<jit::Routine> routine = cache.get({}, [] {
        ir::Builder b("slow to compile");
        ir::Value offset = b.lane();
        for (int i = 0; i < 2000; ++i) {
            offset = b.load(ir::Type::I32, {b.argument(0), offset});
        }
        b.store({b.argument(1)}, offset);
        return b.finish();
    });
    routine->expect(1'000'000);
    for (int wait = 0; wait < 6000 && !isCompilerLoaded(); ++wait) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    REQUIRE((isCompilerLoaded() && !routine->isCompiled()));
    std::exit(0);
}

} // namespace scoria::test
