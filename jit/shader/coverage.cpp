#include "jit/shader/coverage.hpp"

#include "base/platform/fork_gate.hpp"
#include "base/settings/log.hpp"

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <map>
#include <mutex>
#include <set>

namespace scoria::jit {
namespace {

struct Registry {
    ProcessMutex mutex;
    Origin origin;
    std::string file;
    std::unordered_map<Hash, ShaderCoverage, Hash::Hasher> shaders;
    std::set<const ShaderCoverage*> written;
};

std::atomic<Registry*> registry = nullptr;

struct FileCounts {
    std::map<uint32_t, uint64_t> lines;
    std::map<std::array<uint32_t, 3>, uint64_t> branches; ///< By line, choice within the line, and way.
};

void takeCounts(ShaderCoverage& shader, std::map<std::string, FileCounts>& files) {
    const auto take = [&](uint32_t counter) { return std::atomic_ref(shader.counters[counter]).exchange(0); };
    // A line that has several blocks has run as often as the busiest.
    std::map<const SourceLine*, uint64_t> lines;
    std::map<const SourceLine*, uint32_t> choices;
    std::map<uint32_t, const ShaderCoverage::Block*> inOrder;
    for (const auto& [label, block] : shader.blocks) {
        inOrder[block.firstCounter] = &block;
    }
    for (const auto& [first, block] : inOrder) {
        const uint64_t count = take(first);
        for (const SourceLine* line : block->lines) {
            lines[line] = std::max(lines[line], count);
        }
        const uint32_t choice = block->wayCount != 0 ? choices[block->choice]++ : 0;
        for (uint32_t way = 0; way < block->wayCount; ++way) {
            files[block->choice->file].branches[{block->choice->number, choice, way}] += take(first + 1 + way);
        }
    }
    for (const auto& [line, count] : lines) {
        files[line->file].lines[line->number] += count;
    }
}

std::string recordOf(std::string file, const FileCounts& counts) {
    using std::to_string;
    const auto reached = [](const auto& map) {
        return to_string(std::ranges::count_if(map, [](const auto& each) { return each.second != 0; }));
    };
    std::ranges::replace_if(file, [](char letter) { return letter == '\n' || letter == '\r'; }, ' ');
    std::string text = "TN:\nSF:" + file + "\n";
    for (const auto& [place, count] : counts.branches) {
        text += "BRDA:" + to_string(place[0]) + "," + to_string(place[1]) + "," + to_string(place[2]) + "," +
                to_string(count) + "\n";
    }
    text += "BRF:" + to_string(counts.branches.size()) + "\nBRH:" + reached(counts.branches) + "\n";
    for (const auto& [line, count] : counts.lines) {
        text += "DA:" + to_string(line) + "," + to_string(count) + "\n";
    }
    return text + "LF:" + to_string(counts.lines.size()) + "\nLH:" + reached(counts.lines) + "\nend_of_record\n";
}

/// In one write, as other processes may be appending too.
bool append(const std::string& file, const std::string& text) {
    FILE* stream = std::fopen(file.c_str(), "ae");
    if (stream == nullptr) {
        return false;
    }
    std::setvbuf(stream, nullptr, _IONBF, 0);
    const bool isWritten = std::fwrite(text.data(), 1, text.size(), stream) == text.size();
    return std::fclose(stream) == 0 && isWritten;
}

[[gnu::destructor]] void writeAtExit() {
    writeCoverage();
}

} // namespace

ShaderCoverage& coverageOf(const Hash& shader, const std::string& file, FunctionRef<ShaderCoverage()> describe) {
    static Registry& all = *new Registry;
    const std::scoped_lock lock(all.mutex);
    all.origin.note();
    all.file = file;
    registry = &all;
    const auto found = all.shaders.find(shader);
    return found != all.shaders.end() ? found->second : all.shaders[shader] = describe();
}

void writeCoverage() noexcept {
    Registry* all = registry;
    if (all == nullptr || all->origin.isAncestor()) {
        return;
    }
    try {
        const std::scoped_lock lock(all->mutex);
        std::map<std::string, FileCounts> files;
        for (auto& [hash, shader] : all->shaders) {
            if (all->written.insert(&shader).second || std::ranges::any_of(shader.counters, std::identity())) {
                takeCounts(shader, files);
            }
        }
        std::string text;
        for (const auto& [file, counts] : files) {
            text += recordOf(file, counts);
        }
        if (std::ranges::all_of(all->shaders, [](const auto& each) { return each.second.blocks.empty(); })) {
            warnOnce("no shader has lines in its debug information, so there is no coverage: compile them with -g");
        } else if (!append(all->file, text)) {
            warnOnce("cannot write the coverage to " + all->file);
        }
    } catch (const std::exception&) {
        logLine("out of memory: the coverage is not written");
    }
}

} // namespace scoria::jit
