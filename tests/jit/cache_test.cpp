// When a routine is built and compiled, and how its code comes back from the disk cache and from a code store.
#include "cache_support.hpp"

#include "jit/runtime/code_store.hpp"
#include "jit/runtime/disk_cache.hpp"

#include <chrono>
#include <fstream>
#include <thread>

namespace scoria::test {
namespace {

bool startsCompiled(const std::string& folder, const std::shared_ptr<jit::CodeStore>& store = {}) {
    jit::RoutineCache cache({.cacheFolder = folder});
    const std::shared_ptr<jit::Routine> routine = cache.get({}, numbering, store);
    runAndCheck(*routine);
    return routine->tier() == Tier::Jit;
}

void compileInto(const std::string& folder, const std::shared_ptr<jit::CodeStore>& store = {}) {
    jit::RoutineCache({.tier = Tier::Jit, .cacheFolder = folder}).get({}, numbering, store);
}

const jit::CodeSeal kSeal(jit::Secret{1, 2, 3});

std::vector<std::byte> filler(size_t bytes) {
    return std::vector(bytes, std::byte{42});
}

} // namespace

TEST_CASE("A key is built once, and keys with one function share a routine") {
    jit::RoutineCache cache({});
    int builds = 0;
    const auto build = [&] {
        ++builds;
        return numbering();
    };
    const std::shared_ptr<jit::Routine> first = cache.get({1, 0}, build);
    CHECK(cache.get({1, 0}, build) == first);
    CHECK(builds == 1);
    CHECK(cache.get({2, 0}, build) == first);
}

TEST_CASE("A routine is compiled once it has done much work, or is told to expect it") {
    const bool isTold = GENERATE(false, true);
    jit::RoutineCache cache({});
    const std::shared_ptr<jit::Routine> routine = cache.get({}, numbering);
    runAndCheck(*routine);
    CHECK(routine->tier() != Tier::Jit);
    if (isTold) {
        routine->expect(1'000'000);
    } else {
        runAndCheck(*routine, 1'000'000);
    }
    for (int wait = 0; wait < 6000 && routine->tier() != Tier::Jit; ++wait) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    CHECK(routine->tier() == Tier::Jit);
    runAndCheck(*routine);
}

TEST_CASE("A routine leaves the interpreter for quick code long before LLVM is worth it") {
    const Target target = availableTargets().front();
    jit::RoutineCache cache({.target = target});
    const std::shared_ptr<jit::Routine> routine = cache.get({}, numbering);
    runAndCheck(*routine);
    CHECK(routine->tier() == Tier::Interpret);
    runAndCheck(*routine, 10'000);
    CHECK(routine->tier() == (target == kPortableTarget ? Tier::Interpret : Tier::Quick));
}

TEST_CASE("What one run found hot, the next compiles at its first use, whatever its instruction set") {
    const TemporaryFolder folder;
    jit::RoutineCache({.cacheFolder = folder.path()}).get({}, numbering)->expect(UINT32_MAX);
    jit::RoutineCache cache({.target = availableTargets().front(), .cacheFolder = folder.path()});
    const std::shared_ptr<jit::Routine> routine = cache.get({}, numbering);
    runAndCheck(*routine);
    for (int wait = 0; wait < 6000 && routine->tier() != Tier::Jit; ++wait) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    CHECK(routine->tier() == Tier::Jit);
}

TEST_CASE("Code comes back from the disk cache, unless it is damaged or others can write it") {
    const TemporaryFolder parent;
    const std::string folder = parent.path() + "/new/cache";
    CHECK(!startsCompiled(folder));
    compileInto(folder);
    REQUIRE(startsCompiled(folder));
    const fs::path file = fs::directory_iterator(folder)->path();
    SECTION("truncated") {
        fs::resize_file(file, fs::file_size(file) - 1);
    }
    SECTION("changed") {
        std::fstream(file, std::ios::in | std::ios::out)
            .seekp(static_cast<std::streamoff>(fs::file_size(file) / 2))
            .write("damage", 6);
    }
    SECTION("open to others") {
        fs::permissions(folder, fs::perms::others_write, fs::perm_options::add);
    }
    CHECK(!startsCompiled(folder));
}

TEST_CASE("The disk cache stays within its cap, and leaves other files alone") {
    const TemporaryFolder folder;
    std::ofstream(folder.path() + "/notes.txt") << "keep";
    const jit::DiskCache cache(folder.path(), 10'000);
    for (uint64_t i = 0; i < 40; ++i) {
        cache.add(Hash{}.with(i), filler(1000));
    }
    const auto fileCount = std::distance(fs::directory_iterator(folder.path()), {});
    CHECK(fileCount == 9 + 1);
    CHECK(fs::exists(folder.path() + "/notes.txt"));
}

TEST_CASE("The disk cache drops the entries that were used longest ago") {
    const TemporaryFolder folder;
    const jit::DiskCache cache(folder.path(), 2500);
    const auto age = [&] {
        for (const fs::directory_entry& entry : fs::directory_iterator(folder.path())) {
            fs::last_write_time(entry, entry.last_write_time() - std::chrono::hours(1));
        }
    };
    const Hash keys[] = {Hash{}.with(1), Hash{}.with(2), Hash{}.with(3)};
    for (const Hash& key : {keys[0], keys[1]}) {
        cache.add(key, filler(1000));
        age();
    }
    REQUIRE(cache.find(keys[0]));
    cache.add(keys[2], filler(1000));
    CHECK(cache.find(keys[0]));
    CHECK_FALSE(cache.find(keys[1]));
    CHECK(cache.find(keys[2]));
}

TEST_CASE("Code comes back from a serialised code store") {
    const auto store = std::make_shared<jit::CodeStore>();
    compileInto("", store);
    const auto restored = std::make_shared<jit::CodeStore>();
    restored->deserialize(store->serialize(kSeal), kSeal);
    CHECK(startsCompiled("", restored));
}

TEST_CASE("A code store passes over damage, and writes only whole entries") {
    jit::CodeStore store;
    store.add({1, 0}, filler(20));
    store.add({2, 0}, filler(20));
    const std::vector<std::byte> data = store.serialize(kSeal);
    CHECK(store.serialize(kSeal, data.size() - 1).size() == data.size() / 2);
    for (size_t position = data.size() / 2; position < data.size(); ++position) {
        std::vector<std::byte> damaged = data;
        damaged[position] ^= std::byte{0x80};
        jit::CodeStore restored;
        restored.deserialize(damaged, kSeal);
        restored.deserialize(std::span(data).first(position), kSeal);
        CHECK(restored.serialize(kSeal) == std::vector(data.begin(), data.begin() + std::ssize(data) / 2));
    }
}

TEST_CASE("A code store takes nothing that has only a checksum, or the seal of another secret") {
    jit::CodeStore store;
    store.add({1, 0}, filler(20));
    for (const jit::CodeSeal& seal : {jit::CodeSeal::checksum(), jit::CodeSeal(jit::Secret{1, 2, 4})}) {
        jit::CodeStore restored;
        restored.deserialize(store.serialize(seal), kSeal);
        CHECK(restored.isEmpty());
    }
}

} // namespace scoria::test
