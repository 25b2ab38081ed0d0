// The state that a queue carries from command to command. Each job gets a copy of it as it stood at the job's first
// command. Everything else that a command needs is in its own record.
#pragma once

#include "src/recording/commands.hpp"

#include <string>

namespace scoria {

class Reporter;
struct Engine;

/// The open debug labels. Copies share them.
class Labels {
public:
    void push(std::string_view text);
    void pop();
    /// As the end of a message.
    [[nodiscard]] std::string describe() const;
    /// From the outermost.
    [[nodiscard]] std::vector<std::string> list() const;

private:
    struct Label {
        Label(std::shared_ptr<const Label> around, std::string_view name) : outer(std::move(around)), text(name) {}
        ~Label();

        std::shared_ptr<const Label> outer;
        std::string text;
    };

    std::shared_ptr<const Label> innermost_;
};

struct CommandState {
    void apply(const command::BeginQuery& begin) { setQuery(begin.type, begin.stream, &begin.query->counters); }
    void apply(const command::EndQuery& end) { setQuery(end.type, end.stream, nullptr); }
    /// Reads the predicate.
    void apply(const command::BeginCondition& begin);
    void apply(command::EndCondition /*end*/) { isDiscarding = false; }
    void apply(const command::PushLabel& label) { labels.push(label.text); }
    void apply(command::PopLabel /*label*/) { labels.pop(); }
    void apply(const command::NamePlace& next) { place = next; }
    /// The order of readbacks is settled here, as their jobs may run in another.
    void apply(const command::NameReadback& next);

    /// How a report about bounds starts, for the draw or dispatch at `place`.
    [[nodiscard]] std::string boundsHeading(const Reporter& reporter, const char* kind, uint32_t drawIndex = 0) const;
    /// The same without its first words: the command, its command buffer, its pipeline and its labels.
    [[nodiscard]] std::string describePlace(const Reporter& reporter, const char* kind, uint32_t drawIndex = 0) const;

    /// Records the commands that the device has written, unless a condition discards them.
    void generate(Engine& engine, const GeneratedCommands& generated, const char* kind, CommandList& into) const;

    ActiveCounters counters;
    Streams streams;
    /// Conditional rendering: whether draws, dispatches and clears of attachments do nothing.
    bool isDiscarding = false;
    Labels labels;
    command::NamePlace place = {};
    const command::NameReadback* readback = nullptr; ///< It lasts only until the transfer that it names has run.
    uint64_t readbackOrder = 0;

private:
    void setQuery(VkQueryType type, uint32_t stream, Counters* active);
};

} // namespace scoria
