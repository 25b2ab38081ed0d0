// A device's threads, in a oneTBB arena of their own. They start with the first parallel work, and end with the object.
#pragma once

#include "scoria/function_ref.hpp"

#include <cstdint>
#include <memory>
#include <string_view>

namespace scoria {

class Workers {
public:
    explicit Workers(uint32_t count);
    ~Workers();

    [[nodiscard]] uint32_t count() const { return count_; }

    /// Runs `task(index, worker)` for each index below `taskCount`, starting them in order, and waits for all.
    /// `worker` is below count(), and no two tasks of one call have the same one at once. Tasks run in the default
    /// floating-point mode. An exception from a task stops the rest, and is thrown here. `name` is for SCORIA_TRACE.
    void forEach(uint32_t taskCount, FunctionRef<void(uint32_t index, uint32_t worker)> task,
                 std::string_view name = "transfer");

private:
    struct Arena;
    uint32_t count_;
    std::unique_ptr<Arena> arena_;
};

} // namespace scoria
