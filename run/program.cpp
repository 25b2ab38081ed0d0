#include "run/program.hpp"

#include "run/messages.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <system_error>

namespace scoria::run {
namespace {

/// While it lives, the signals to pass on, and the end of a child, wait for next().
class SignalQueue {
public:
    // If SIGCHLD were ignored, the child's status would be lost.
    SignalQueue() : callersChildAction_(std::signal(SIGCHLD, SIG_DFL)) {
        sigemptyset(&queued_);
        for (const int signal : {SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGWINCH}) {
            sigaddset(&queued_, signal);
        }
        sigprocmask(SIG_BLOCK, &queued_, &callersMask_);
    }
    SignalQueue(const SignalQueue&) = delete;
    SignalQueue& operator=(const SignalQueue&) = delete;
    ~SignalQueue() { restore(); }

    void restore() const {
        std::signal(SIGCHLD, callersChildAction_);
        sigprocmask(SIG_SETMASK, &callersMask_, nullptr);
    }

    [[nodiscard]] siginfo_t next() const {
        siginfo_t info = {};
        while (sigwaitinfo(&queued_, &info) < 0) {
        }
        return info;
    }

private:
    sighandler_t callersChildAction_;
    sigset_t queued_ = {};
    sigset_t callersMask_ = {};
};

int checked(int result, const char* action) {
    if (result < 0) {
        throw std::system_error(errno, std::generic_category(), action);
    }
    return result;
}

/// A terminal sends the signals of its keys to the whole process group, so the program has had those already.
bool hasReachedProgram(const siginfo_t& info) {
    return info.si_code == SI_KERNEL && (info.si_signo == SIGINT || info.si_signo == SIGQUIT);
}

bool asksToStop(int signal) {
    struct sigaction action = {};
    sigaction(signal, nullptr, &action);
    const bool isIgnored = action.sa_handler == SIG_IGN; // As SIGHUP is under nohup.
    return !isIgnored && (signal == SIGHUP || signal == SIGINT || signal == SIGQUIT || signal == SIGTERM);
}

void silenceStreams() {
    const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        dup2(nothing, stream);
    }
}

Ending waitFor(pid_t child, const SignalQueue& signals) {
    Ending ending;
    int status = 0;
    while (checked(waitpid(child, &status, WNOHANG), "cannot wait for the program") == 0) {
        const siginfo_t info = signals.next();
        if (info.si_signo != SIGCHLD && !hasReachedProgram(info)) {
            kill(child, info.si_signo);
        }
        ending.wasStopped = ending.wasStopped || asksToStop(info.si_signo);
    }
    ending.code = WIFEXITED(status) ? WEXITSTATUS(status) : 0;
    ending.signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    return ending;
}

} // namespace

Ending becomeProgram(char* const* command) {
    execvp(command[0], command);
    const int reason = errno;
    note(std::string("cannot run '") + command[0] + "': " + std::strerror(reason));
    return {{.code = reason == ENOENT ? kExitNotFound : kExitCannotExecute}, /*hasStarted=*/false};
}

Ending runProgram(char* const* command, Streams streams) {
    // The pipe closes unwritten if the program starts. Its status alone cannot tell, as it may be 127 too.
    std::array<int, 2> failure = {};
    checked(pipe2(failure.data(), O_CLOEXEC | O_NONBLOCK), "cannot create a pipe");
    char byte = 0;
    const SignalQueue signals;
    const pid_t child = checked(fork(), "cannot start a process");
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        signals.restore();
        if (streams == Streams::None) {
            silenceStreams();
        }
        const int status = becomeProgram(command).code;
        _exit(write(failure[1], &byte, 1) == 1 ? status : kExitOwnFailure);
    }
    close(failure[1]);
    Ending ending = waitFor(child, signals);
    ending.hasStarted = read(failure[0], &byte, 1) != 1;
    close(failure[0]);
    return ending;
}

void endLike(const cli::Exit& ending) {
    if (ending.signal == 0) {
        std::exit(ending.code);
    }
    // A core file of this process could replace the program's.
    prctl(PR_SET_DUMPABLE, 0);
    std::signal(ending.signal, SIG_DFL);
    sigset_t all = {};
    sigfillset(&all);
    sigprocmask(SIG_UNBLOCK, &all, nullptr);
    std::raise(ending.signal);
    // The first process of a container cannot die of its own signal. This is how a shell reports one.
    std::exit(128 + ending.signal);
}

} // namespace scoria::run
