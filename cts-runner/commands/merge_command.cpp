// `scoria-cts merge`: checks that the shards make up one whole selection, and writes the reports of that run.
#include "cts-runner/commands/commands.hpp"

#include <map>

namespace scoria::cts {
namespace {

// Returns what the shards have in common, as the description of one whole run.
RunInfo checkShards(const std::vector<std::string>& folders) {
    RunInfo whole = RunInfo::read(folders[0]);
    std::map<uint32_t, std::string> folderOfShard;
    for (const std::string& folder : folders) {
        const RunInfo info = RunInfo::read(folder);
        if (info.selection != whole.selection || info.shard.count != whole.shard.count) {
            fail("{} and {} are not shards of the same split of the same cases", folders[0], folder);
        }
        if (!info.complete) {
            fail("the run in {} is not finished", folder);
        }
        if (const auto [place, isNew] = folderOfShard.emplace(info.shard.index, folder); !isNew) {
            fail("shard {}/{} is given twice: {} and {}", info.shard.index, info.shard.count, place->second, folder);
        }
        // Software drivers put the CPU in their name, so this need not be a mistake.
        if (info.device != whole.device) {
            note("{} ran on '{}', but {} on '{}'", folder, info.device, folders[0], whole.device);
        }
    }
    for (uint32_t index = 1; index <= whole.shard.count; ++index) {
        if (!folderOfShard.contains(index)) {
            fail("shard {}/{} is missing", index, whole.shard.count);
        }
    }
    whole.shard = {};
    return whole;
}

Results joinResults(const std::vector<std::string>& folders, const RunInfo& whole) {
    std::vector<Results> parts;
    CaseSet cases;
    for (const std::string& folder : folders) {
        const CaseSet& part = parts.emplace_back(Results::read(folder)).cases();
        for (size_t i = 0; i < part.size(); ++i) {
            cases.add(part.name(i), part.origin(i));
        }
    }
    cases.sort([](const std::string& name, Origin first, Origin again) {
        fail("{}: {} is also at {}", again.text(), name, first.text());
    });
    if (cases.digest() != whole.selection) {
        fail("the shards' results.csv files do not hold the cases that were selected; one has been changed or cut "
             "short");
    }
    Results joined(std::move(cases));
    for (const Results& part : parts) {
        for (size_t i = 0; i < part.size(); ++i) {
            joined.set(joined.cases().find(part.cases().name(i)).value(), part[i]);
        }
    }
    return joined;
}

} // namespace

int mergeCommand(const Options& options) {
    if (options.output.empty() || options.operands.empty()) {
        fail("merge takes --output DIR and the folder of each shard");
    }
    for (const std::string& shard : options.operands) {
        if (isSameFile(shard, options.output)) {
            fail("{} cannot be both a shard and the output", shard);
        }
    }
    const RunInfo whole = checkShards(options.operands);
    const Results results = joinResults(options.operands, whole);
    RunFolder folder(options.output);
    if (folder.holdsResults() && !options.overwrite) {
        fail("{} already holds results; add --overwrite to replace them", options.output);
    }
    folder.clear();
    for (const std::string& shard : options.operands) {
        for (const std::string& file : listFolder(shard + "/logs")) {
            createFolder(folder.path() + "/logs");
            copyFile(shard + "/logs/" + file, folder.path() + "/logs/" + file);
        }
    }
    return finishRun(options, whole, results);
}

} // namespace scoria::cts
