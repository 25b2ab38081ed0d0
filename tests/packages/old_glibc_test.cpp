// The functions that the packages bring for glibc 2.28, held against this system's own.
#include "base/platform/shared_library.hpp"

#include <catch2/catch.hpp>

#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

#include <chrono>
#include <condition_variable>
#include <limits>
#include <thread>
#include <tuple>

namespace scoria::test {
namespace {

template <typename Function>
Function* supplied(const char* name, Function* own) {
    Function* found = SharedLibrary(SCORIA_OLD_GLIBC).find<Function>(name);
    REQUIRE(found != own);
    return found;
}

auto facts(const struct stat& status) {
    return std::tuple(status.st_ino, status.st_mode, status.st_uid, status.st_size, status.st_mtim.tv_nsec);
}

} // namespace

TEST_CASE("The stat functions follow a link or not, as glibc's do, and set errno") {
    const char* link = "/proc/self/exe";
    struct stat file = {};
    struct stat status = {};
    REQUIRE(stat(link, &file) == 0);
    CHECK(supplied("stat", stat)(link, &status) == 0);
    CHECK(facts(status) == facts(file));
    CHECK(supplied("lstat", lstat)(link, &status) == 0);
    CHECK(S_ISLNK(status.st_mode));
    const int opened = open(link, O_RDONLY);
    CHECK(supplied("fstat", fstat)(opened, &status) == 0);
    CHECK(facts(status) == facts(file));
    close(opened);
    CHECK(supplied("fstatat", fstatat)(AT_FDCWD, link, &status, AT_SYMLINK_NOFOLLOW) == 0);
    CHECK(S_ISLNK(status.st_mode));
    errno = 0;
    const int result = supplied("stat", stat)("", &status);
    const int error = errno;
    CHECK(result == -1);
    CHECK(error == ENOENT);
}

TEST_CASE("A wait on the steady clock ends no sooner than its deadline, or when it is signalled") {
    using namespace std::chrono;
    const auto wait = supplied("pthread_cond_clockwait", pthread_cond_clockwait);
    std::condition_variable condition;
    std::mutex mutex;
    std::unique_lock lock(mutex);
    const auto waitUntil = [&](timespec deadline) {
        return wait(condition.native_handle(), mutex.native_handle(), CLOCK_MONOTONIC, &deadline);
    };
    CHECK(waitUntil({}) == ETIMEDOUT);

    const auto deadline = steady_clock::now() + milliseconds(20);
    const int64_t count = nanoseconds(deadline.time_since_epoch()).count();
    int result = 0;
    while (result == 0) {
        result = waitUntil({count / std::nano::den, count % std::nano::den});
    }
    CHECK(result == ETIMEDOUT);
    CHECK(steady_clock::now() >= deadline);

    const std::jthread signaller([&] {
        const std::lock_guard held(mutex);
        condition.notify_one();
    });
    CHECK(waitUntil({std::numeric_limits<time_t>::max(), 0}) == 0);
    lock.unlock();
}

TEST_CASE("The unwinder is given the same frame tables as glibc gives") {
    const auto find = supplied("_dl_find_object", _dl_find_object);
    for (void* code : {reinterpret_cast<void*>(facts), reinterpret_cast<void*>(find), dlsym(RTLD_DEFAULT, "puts")}) {
        dl_find_object expected = {};
        dl_find_object found = {};
        REQUIRE(_dl_find_object(code, &expected) == 0);
        REQUIRE(find(code, &found) == 0);
        CHECK(found.dlfo_eh_frame == expected.dlfo_eh_frame);
    }
    dl_find_object onStack = {};
    CHECK(find(&onStack, &onStack) == -1);
}

} // namespace scoria::test
