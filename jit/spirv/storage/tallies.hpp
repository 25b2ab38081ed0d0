// Finds a buffer that a shader only counts into: by relaxed atomic additions whose results it ignores. Nothing in a
// dispatch can tell when those happen ("Memory Model": they order nothing), so each thread may count in a copy of its
// own, with no cache line going to and fro, and the copies are added up at the end.
#pragma once

#include "jit/spirv/values/values.hpp"

#include <set>

namespace scoria::jit::spirv {

class Tallies {
public:
    void noteCount(const DescriptorBinding* binding, Id result) { counts_.emplace_back(binding, result); }
    /// Any other access to a buffer. Null stands for one that is not known, or for a fence that may order them all.
    void noteOtherUse(const DescriptorBinding* binding) { others_.insert(binding); }
    /// Ends the trial run, which has noted all there is.
    void choose(const Values& values);

    /// Null if there is none.
    [[nodiscard]] const DescriptorBinding* binding() const { return chosen_; }

private:
    std::vector<std::pair<const DescriptorBinding*, Id>> counts_;
    std::set<const DescriptorBinding*> others_;
    const DescriptorBinding* chosen_ = nullptr;
};

} // namespace scoria::jit::spirv
