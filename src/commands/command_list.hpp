// The software command buffer. A command is a plain record, a struct or a lambda, that is called with the Engine or,
// if it needs a queue's state, with the Executor. There is no list of kinds, so any file can define its own:
//
//     commands.record([to, data = commands.copyAll(bytes)](Engine& engine) { ... });
//
// Commands run in order on the queue's thread, in the default floating-point mode, and perhaps on several queues at
// once. Outside a render pass, each is complete when it returns. An exception from one loses the device.
#pragma once

#include "src/commands/arena.hpp"

namespace scoria {

struct Engine;
class Executor;

/// As an arena, it holds the arrays and the state that its commands point to.
class CommandList : public Arena {
public:
    using Arena::Arena;

    template <typename Command>
    void record(const Command& command) {
        auto* added = new (allocate<RecordOf<Command>>()) RecordOf<Command>{{nullptr, RecordOf<Command>::run}, command};
        *tail_ = added;
        tail_ = &added->next;
    }

    void execute(Executor& executor, Engine& engine) const {
        for (const Record* record = first_; record != nullptr; record = record->next) {
            record->call(*record, executor, engine);
        }
    }

    void reset() {
        first_ = nullptr;
        tail_ = &first_;
        Arena::reset();
    }

private:
    struct Record {
        const Record* next;
        void (*call)(const Record&, Executor&, Engine&);
    };

    template <typename Command>
    struct RecordOf : Record {
        Command command;

        static void run(const Record& record, [[maybe_unused]] Executor& executor, [[maybe_unused]] Engine& engine) {
            const Command& stored = static_cast<const RecordOf&>(record).command;
            if constexpr (requires { stored(engine); }) {
                stored(engine);
            } else {
                stored(executor);
            }
        }
    };

    const Record* first_ = nullptr;
    const Record** tail_ = &first_;
};

} // namespace scoria
