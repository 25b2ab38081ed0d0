// Programs that last as long as one test.
#pragma once

#include <sys/types.h>

#include <functional>
#include <string>
#include <vector>

namespace scoria::test {

/// Runs in `folder`, with the "NAME=VALUE" settings added to its environment. It ends with the test, even in a crash.
class Program {
public:
    Program(const std::string& folder, const std::vector<std::string>& settings,
            const std::vector<std::string>& arguments);
    Program(const Program&) = delete;
    ~Program();

    [[nodiscard]] pid_t id() const { return id_; }
    /// Waits for it to end.
    bool succeeds();

private:
    pid_t id_;
};

/// Asks again for up to a minute.
bool eventually(const std::function<bool()>& isTrue);

} // namespace scoria::test
