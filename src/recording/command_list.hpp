// The software command buffer: a list of records, each a command and a number that says its type. Reading one changes
// nothing, so several queues may run it at once.
#pragma once

#include "src/recording/commands.hpp"

#include <algorithm>

namespace scoria {

struct Record {
    const Record* next;
    uint8_t kind;

    template <typename Command>
    static constexpr uint8_t kindOf() {
        return []<typename... Commands>(command::Group<Commands...>) {
            constexpr bool kMatches[] = {std::is_same_v<Command, Commands>...};
            return static_cast<uint8_t>(std::ranges::find(kMatches, true) - kMatches);
        }(command::All());
    }

    /// For a record of that type.
    template <typename Command>
    [[nodiscard]] const Command& as() const;

    /// Calls `visitor` with the command, if it is one of `Commands`.
    template <typename Commands, typename Visitor>
    void visit(Visitor&& visitor) const {
        [&]<typename... Each>(command::Group<Each...>) {
            static_cast<void>(((kind == kKindOf<Each> && (visitor(as<Each>()), true)) || ...));
        }(Commands());
    }

    template <command::In<command::All> Command>
    static constexpr uint8_t kKindOf = kindOf<Command>();
};

template <typename Command>
struct RecordOf : Record {
    Command command;
};

template <typename Command>
const Command& Record::as() const {
    return static_cast<const RecordOf<Command>&>(*this).command;
}

/// As an arena, it holds the arrays and the state that its commands point to.
class CommandList : public Arena {
public:
    using Arena::Arena;

    /// Null if it is empty.
    [[nodiscard]] const Record* first() const { return first_; }

    template <typename Command>
    Command& record(const Command& command) {
        auto* added =
            new (allocate<RecordOf<Command>>()) RecordOf<Command>{{nullptr, Record::kKindOf<Command>}, command};
        *tail_ = added;
        tail_ = &added->next;
        openRun_ = nullptr;
        return added->command;
    }

    /// Simple draws that follow one another share a record.
    void recordDraw(const DrawCall& call) {
        if (!DrawRun::isSimple(call)) {
            record(command::Draw{call});
        } else if (openRun_ == nullptr || !openRun_->tryToAdd(call)) {
            const auto before = static_cast<uint32_t>(openRun_ != nullptr ? openRun_->calls().size() : 1);
            DrawRun& run = record(command::Draws{{*this, std::min(2 * before, DrawRun::kMaxDraws)}}).run;
            run.tryToAdd(call);
            openRun_ = &run;
        }
    }

    void reset() {
        first_ = nullptr;
        tail_ = &first_;
        openRun_ = nullptr;
        Arena::reset();
    }

private:
    const Record* first_ = nullptr;
    const Record** tail_ = &first_;
    DrawRun* openRun_ = nullptr; ///< That of the last record, if it is a run.
};

} // namespace scoria
