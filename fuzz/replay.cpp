// Stands in for libFuzzer: runs a target on each file in a folder. Every file must be accepted, so that no seed goes
// stale unnoticed, and is then tried cut short and with a byte changed, in a few places.
#include "fuzz/target.hpp"

#include <cstdio>
#include <filesystem>
#include <fstream>
#include <random>
#include <vector>

namespace {

constexpr int kDamagedCopies = 8;

bool replay(const std::filesystem::path& path) {
    std::vector<std::byte> seed(std::filesystem::file_size(path));
    std::ifstream(path, std::ios::binary).read(reinterpret_cast<char*>(seed.data()), std::ssize(seed));
    const bool isAccepted = scoria::fuzz::consume(seed);
    std::mt19937 random(1);
    for (int round = 0; round < kDamagedCopies && !seed.empty(); ++round) {
        std::vector<std::byte> damaged = seed;
        const size_t place = random() % seed.size();
        scoria::fuzz::consume(std::span(damaged).first(place));
        damaged[place] ^= std::byte{1} << random() % 8;
        scoria::fuzz::consume(damaged);
    }
    return isAccepted;
}

} // namespace

int main(int argc, char** argv) {
    if (argc != 2) {
        std::fprintf(stderr, "usage: %s FOLDER\n", argv[0]);
        return 2;
    }
    int count = 0;
    int refusals = 0;
    for (const std::filesystem::directory_entry& entry : std::filesystem::directory_iterator(argv[1])) {
        ++count;
        if (!replay(entry.path())) {
            std::printf("%s is refused\n", entry.path().c_str());
            ++refusals;
        }
    }
    std::printf("%d of %d inputs are accepted\n", count - refusals, count);
    return count != 0 && refusals == 0 ? 0 : 1;
}
