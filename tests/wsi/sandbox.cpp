#include "sandbox.hpp"

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>
#include <thread>
#include <utility>

namespace scoria::test {

Program::Program(const std::string& folder, const std::vector<std::string>& settings,
                 const std::vector<std::string>& arguments) {
    std::vector<const char*> words = {"env", "-C", folder.c_str()};
    for (const std::vector<std::string>* list : {&settings, &arguments}) {
        for (const std::string& word : *list) {
            words.push_back(word.c_str());
        }
    }
    words.push_back(nullptr);
    id_ = fork();
    if (id_ < 0) {
        throw std::runtime_error("cannot start " + arguments.front());
    }
    if (id_ == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        execvp(words.front(), const_cast<char**>(words.data()));
        _exit(EXIT_FAILURE);
    }
}

Program::~Program() {
    if (id_ != 0) {
        kill(id_, SIGTERM);
        succeeds();
    }
}

bool Program::succeeds() {
    int status = -1;
    waitpid(std::exchange(id_, 0), &status, 0);
    return status == 0;
}

bool eventually(const std::function<bool()>& isTrue) {
    const auto end = std::chrono::steady_clock::now() + std::chrono::minutes(1);
    while (!isTrue()) {
        if (std::chrono::steady_clock::now() > end) {
            return false;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    return true;
}

} // namespace scoria::test
