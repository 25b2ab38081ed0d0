// One thread's memory of what the device's caches have told it, so that it asks them, and takes a lock, only for
// something that it has not met before. All that it gives stays in place until trim().
#pragma once

#include "jit/runtime/typed_routine.hpp"
#include "jit/shader/shader_variant.hpp"
#include "jit/stages/records.hpp"
#include "jit/stages/varying_layout.hpp"
#include "src/engine/engine.hpp"

namespace scoria {

class RoutineFinder {
public:
    explicit RoutineFinder(Engine& engine) : engine_(engine) {}

    /// `codeStore` is that of the routine's pipeline, if it has one.
    template <typename Key>
    typename Key::Routine find(const Key& key, const std::shared_ptr<jit::CodeStore>* codeStore = nullptr) {
        return typename Key::Routine(find(jit::hashOfKey(key), [&] { return generate(key); }, codeStore));
    }

    /// The shader as it is to be specialised for these sets. The result points into `descriptorKeys`.
    jit::ShaderVariant variantOf(const jit::Shader& shader, const DescriptorSets& sets,
                                 std::vector<uint64_t>& descriptorKeys);
    /// `fragment` may be null.
    const jit::VaryingLayout& varyingsOf(const jit::Shader* fragment, bool hasShadingRate);
    const jit::RecordLayout& recordsOf(const jit::Shader& writer);

    /// Forgets what has grown large.
    void trim();

private:
    struct Found {
        std::shared_ptr<jit::Routine> routine;
        std::weak_ptr<jit::CodeStore> sharedWith;
    };

    jit::Routine& find(const Hash& key, FunctionRef<ir::Function()> generate,
                       const std::shared_ptr<jit::CodeStore>* codeStore);

    Engine& engine_;
    HashMap<Found> routines_;
    HashMap<uint32_t> usesToWait_; ///< Before each variant is specialised.
    HashMap<jit::VaryingLayout> varyings_;
    HashMap<jit::RecordLayout> records_;
};

} // namespace scoria
