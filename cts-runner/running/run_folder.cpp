#include "cts-runner/running/run_folder.hpp"

#include "cts-runner/support/json_file.hpp"
#include "cts-runner/support/text.hpp"

#include <fcntl.h>
#include <unistd.h>

namespace scoria::cts {
namespace {

constexpr const char* kInfoFile = "/run.json";
constexpr const char* kJournalFile = "/journal.csv";
// Leaves room for a hash and an ending in the 255 bytes of a file name.
constexpr size_t kMaxStemBytes = 220;

Json::Value toJson(const std::vector<std::string>& words) {
    Json::Value array(Json::arrayValue);
    for (const std::string& word : words) {
        array.append(word);
    }
    return array;
}

std::vector<std::string> wordsOf(const Json::Value& array) {
    std::vector<std::string> words;
    for (const Json::Value& word : array) {
        words.push_back(word.asString());
    }
    return words;
}

std::string logStem(const std::string& caseName) {
    if (caseName.size() <= kMaxStemBytes) {
        return "logs/" + caseName;
    }
    return fmt::format("logs/{}-{:016x}", caseName.substr(0, kMaxStemBytes), hashText(caseName));
}

std::string createdFolder(const std::string& path) {
    createFolder(path);
    return canonicalPath(path);
}

} // namespace

RunInfo RunInfo::read(const std::string& folder) {
    const std::string path = folder + kInfoFile;
    if (!pathExists(path)) {
        fail("{} is not the output of a run: it has no run.json", folder);
    }
    const Json::Value root = readJsonObject(path);
    try {
        RunInfo info{.deqp = {.program = root["deqp"].asString(),
                              .launcher = wordsOf(root["launcher"]),
                              .icd = root["icd"].asString(),
                              .userArguments = wordsOf(root["arguments"])},
                     .device = printable(root["device"].asString()),
                     .selection = root["selection"].asString(),
                     .shard = {root["shard"].asUInt(), root["shards"].asUInt()},
                     .complete = root["complete"].asBool()};
        if (info.shard.index < 1 || info.shard.index > info.shard.count) {
            fail("{} is damaged: it names no shard", path);
        }
        return info;
    } catch (const Json::Exception& error) {
        fail("{} is damaged: {}", path, error.what());
    }
}

void RunInfo::write(const std::string& folder) const {
    Json::Value root;
    root["deqp"] = deqp.program;
    root["launcher"] = toJson(deqp.launcher);
    root["icd"] = deqp.icd;
    root["arguments"] = toJson(deqp.userArguments);
    root["device"] = device;
    root["selection"] = selection;
    root["shard"] = shard.index;
    root["shards"] = shard.count;
    root["complete"] = complete;
    writeFile(folder + kInfoFile, root.toStyledString());
}

std::string logFileOf(const std::string& caseName) {
    return logStem(caseName) + ".qpa";
}

std::string outputFileOf(const std::string& caseName) {
    return logStem(caseName) + ".txt";
}

RunFolder::RunFolder(const std::string& path)
    : path_(createdFolder(path)), journal_(path_ + kJournalFile, O_RDWR | O_CREAT | O_APPEND) {
    if (!journal_.tryLock()) {
        fail("another run is writing to {}", path);
    }
    removeRecursively(scratchPath());
}

RunFolder::~RunFolder() {
    rmdir(scratchPath().c_str());
}

bool RunFolder::holdsResults() const {
    return journal_.size() != 0 || pathExists(path_ + "/results.csv") || pathExists(path_ + "/failures.csv");
}

void RunFolder::clear() {
    for (const char* file : {kInfoFile, "/results.csv", "/failures.csv", "/junit.xml", "/report.html"}) {
        removeRecursively(path_ + file);
    }
    journal_.truncate(0);
    for (const std::string& file : listFolder(path_ + "/logs")) {
        if (file.starts_with(kPackagePrefix)) {
            removeRecursively(path_ + "/logs/" + file);
        }
    }
}

void RunFolder::record(const std::string& caseName, const Result& result) {
    journal_.write(csvLine(caseName, result));
}

void RunFolder::saveLogs(const CaseRun& run) const {
    createFolder(path_ + "/logs");
    writeFile(path_ + "/" + logFileOf(run.name), run.log);
    writeFile(path_ + "/" + outputFileOf(run.name), run.output);
}

void RunFolder::replay(Results& results) {
    // A full disk or a power cut can leave half a line at the end.
    uint64_t size = journal_.size();
    while (size > 0 && journal_.readAt(size - 1, 1) != "\n") {
        --size;
    }
    journal_.truncate(size);
    forEachLineOfFile(path_ + kJournalFile, [&](std::string_view line, Origin origin) {
        const auto [name, result] = parseCsvLine(line, origin);
        const std::optional<size_t> index = results.cases().find(name);
        if (!index) {
            fail("{}: {} is not in the selection", origin.text(), name);
        }
        results.set(*index, result);
    });
}

} // namespace scoria::cts
