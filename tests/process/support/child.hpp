// Runs part of a test in a forked process, and lets that process look at itself and give up rights.
// Catch2's assertions do not reach out of a child, so it uses expect().
#pragma once

#include <catch2/catch.hpp>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace scoria::test {

namespace fs = std::filesystem;

/// The driver, its manifest and the tests are all here.
fs::path buildFolder();

struct Outcome {
    int status = -1; ///< From waitpid.
    std::string log; ///< Standard output and error.

    /// How many lines the driver printed.
    size_t warnings() const;
};

/// The child finds this build's driver, with the disk cache off. It exits with 0 unless `body` throws, or hangs.
Outcome runChild(const std::function<void()>& body);
/// Also requires that the child exits with 0.
Outcome requireChild(const std::function<void()>& body);
/// Within a child: runs `body` in several more at once, and expects each to exit with 0.
void expectGrandchildren(int count, const std::function<void()>& body);

/// Throws std::logic_error unless it holds.
void expect(bool holds, const std::string& what);
/// The same, for something that may take a moment to come true.
void expectSoon(const std::function<bool()>& holds, const std::string& what);

void setVariable(const char* name, const std::string& value);
bool isCompilerLoaded();
/// A sanitizer holds on to freed memory, and reserves terabytes of addresses.
bool isSanitized();
size_t entryCount(const fs::path& folder);
size_t threadsNamed(const std::string& name);
/// A size from /proc/self/status, such as "VmRSS".
int64_t statusBytes(const std::string& field);

/// From now on, in every thread, the system call has this seccomp result if its argument has all of `bits`.
void filterCall(uint32_t call, uint32_t result, uint32_t argument = 0, uint32_t bits = 0);

} // namespace scoria::test
