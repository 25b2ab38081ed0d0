// `scoria-cts list`: prints the selection. Unlike `run`, it checks exact names against deqp-vk's own list.
#include "cts-runner/commands/commands.hpp"

namespace scoria::cts {

int listCommand(const Options& options) {
    const Deqp deqp = findDeqp(options.deqp, options.launcher, options.operands);
    CaseSet cases = selectCases(options.selection, deqp, Results());
    keepShard(cases, options.shard);
    requireKnownCases(cases, deqp);
    for (size_t i = 0; i < cases.size(); ++i) {
        fmt::print("{}\n", cases.name(i));
    }
    return kExitAsExpected;
}

} // namespace scoria::cts
