#include "jit/shader/source_line.hpp"

#include "base/platform/fork_gate.hpp"

#include <mutex>
#include <set>

namespace scoria::jit {
namespace {

template <typename T>
const T* keep(T value) {
    static ProcessMutex mutex;
    static auto& kept = *new std::set<T>;
    const std::scoped_lock lock(mutex);
    return &*kept.insert(std::move(value)).first;
}

} // namespace

const SourceLine* keepLine(std::string_view file, uint32_t number) {
    return keep(SourceLine{std::string(file), number});
}

const std::string* keepText(std::string_view text) {
    return keep(std::string(text));
}

} // namespace scoria::jit
