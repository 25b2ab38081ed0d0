// What became of a run, as its reports tell it. The report page reads these in the encoding of wire.hpp.
#pragma once

#include "base/inspection/records.hpp"
#include "run/images/samples.hpp"

namespace scoria::run {

/// A writer of an image's History, and how many pixels it wrote.
struct Suspect {
    uint32_t writer = 0;
    uint64_t differingCount = 0;
    uint64_t otherCount = 0;

    static void fields(auto& self, auto& archive) { archive(self.writer, self.differingCount, self.otherCount); }
};

/// Of one image. Only the first faults of a run keep their samples, which are otherwise empty.
struct Verdict {
    std::string name;
    std::string fault; ///< Empty if it matched.
    Meaning meaning;
    Samples got;
    Samples expected;
    std::string mask; ///< As a Difference has it.
    records::History history;
    std::vector<Suspect> suspects; ///< First the one whose pixels are most like those that differ.
    std::string whyNoHistory;

    static void fields(auto& self, auto& archive) {
        archive(self.name, self.fault, self.meaning, self.got, self.expected, self.mask, self.history, self.suspects,
                self.whyNoHistory);
    }

    /// Takes a history of `got`, and finds the suspects.
    void explain(records::History ofGot);
    /// A sentence about the first suspect, or no text.
    [[nodiscard]] std::string describeSuspect() const;
};

struct Outcome {
    std::string command;
    std::string goldenFolder;
    std::string fault; ///< What is wrong with the run, apart from its images.
    std::vector<Verdict> verdicts;

    static void fields(auto& self, auto& archive) {
        archive(self.command, self.goldenFolder, self.fault, self.verdicts);
    }
};

} // namespace scoria::run
