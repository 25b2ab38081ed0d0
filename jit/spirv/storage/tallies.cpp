#include "jit/spirv/storage/tallies.hpp"

#include "jit/spirv/parser/program.hpp"

namespace scoria::jit::spirv {

void Tallies::choose(const Values& values) {
    for (const auto& [binding, result] : counts_) {
        if (binding == nullptr || binding->layout.count != 1 || values.isUsed(result)) {
            noteOtherUse(binding);
        }
    }
    for (const auto& [binding, result] : counts_) {
        if (chosen_ == nullptr && !others_.contains(binding) && !others_.contains(nullptr)) {
            chosen_ = binding;
        }
    }
    counts_.clear();
    others_.clear();
}

} // namespace scoria::jit::spirv
