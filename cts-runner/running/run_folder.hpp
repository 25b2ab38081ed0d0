// The folder that a run writes to: what was run (run.json), each result as it arrives (journal.csv), and the logs of
// cases that failed. That is all that resuming and merging need.
#pragma once

#include "cts-runner/cases/sampling.hpp"
#include "cts-runner/deqp/deqp.hpp"
#include "cts-runner/results/case_log.hpp"

namespace scoria::cts {

struct RunInfo {
    Deqp deqp;
    std::string device;
    // The digest of the cases of all shards together.
    std::string selection;
    Shard shard;
    bool complete = false;

    static RunInfo read(const std::string& folder);
    void write(const std::string& folder) const;
};

// Where the log and the printed output of a case are kept, relative to the folder.
std::string logFileOf(const std::string& caseName);
std::string outputFileOf(const std::string& caseName);

class RunFolder {
public:
    // Creates the folder if need be. Throws if another runner is using it.
    explicit RunFolder(const std::string& path);
    ~RunFolder();

    const std::string& path() const { return path_; }
    std::string scratchPath() const { return path_ + "/.scratch"; }
    bool holdsResults() const;
    // Removes what the runner wrote, and nothing else.
    void clear();

    // The result is with the system when this returns, so no kill can lose it.
    void record(const std::string& caseName, const Result& result);
    void saveLogs(const CaseRun& run) const;
    // Sets the results that were recorded. Where a case has several, the last one counts.
    void replay(Results& results);

private:
    std::string path_;
    File journal_;
};

} // namespace scoria::cts
