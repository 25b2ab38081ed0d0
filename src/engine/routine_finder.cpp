#include "src/engine/routine_finder.hpp"

namespace scoria {
namespace {

constexpr size_t kMaxKeptEntries = 1024;
/// A variant past its shader's limit gets a routine all the same, once it has come back this often.
constexpr uint32_t kUsesOnGeneralPath = 16;

template <typename Map>
void trimMap(Map& map) {
    if (map.size() > kMaxKeptEntries) {
        map.clear();
    }
}

} // namespace

jit::Routine& RoutineFinder::find(const Hash& key, FunctionRef<ir::Function()> generate,
                                  const std::shared_ptr<jit::CodeStore>* codeStore) {
    Found& found = routines_[key];
    const bool hasStore = codeStore != nullptr && *codeStore != nullptr;
    const bool isNewStore =
        hasStore && (found.sharedWith.owner_before(*codeStore) || codeStore->owner_before(found.sharedWith));
    if (found.routine == nullptr || isNewStore) {
        const std::shared_ptr<jit::CodeStore> store = hasStore ? *codeStore : nullptr;
        std::shared_ptr<jit::Routine> routine = engine_.routines.get(key, generate, store);
        // One that has been handed out must stay, even if the cache has made another since.
        found = {found.routine != nullptr ? found.routine : std::move(routine), store};
    }
    return *found.routine;
}

jit::ShaderVariant RoutineFinder::variantOf(const jit::Shader& shader, const DescriptorSets& sets,
                                            std::vector<uint64_t>& descriptorKeys) {
    descriptorKeys.clear();
    if (!engine_.settings.debug.plain) {
        shader.appendDescriptorKeys(sets, descriptorKeys);
    }
    const jit::ShaderVariant variant(shader, descriptorKeys);
    if (descriptorKeys.empty()) {
        return variant;
    }
    const auto [entry, isNew] = usesToWait_.try_emplace(variant.hash(), 0);
    uint32_t& usesToWait = entry->second;
    if (isNew && !engine_.shaderVariants.admit(shader.hash(), variant.hash())) {
        usesToWait = kUsesOnGeneralPath;
    }
    if (usesToWait == 0) {
        return variant;
    }
    --usesToWait;
    return {shader, {}};
}

const jit::VaryingLayout& RoutineFinder::varyingsOf(const jit::Shader* fragment, bool hasShadingRate) {
    if (fragment == nullptr) {
        return varyings_.try_emplace({}, nullptr).first->second;
    }
    return varyings_
        .try_emplace(hasShadingRate ? fragment->hash().with(true) : fragment->hash(), &fragment->info(), hasShadingRate)
        .first->second;
}

const jit::RecordLayout& RoutineFinder::recordsOf(const jit::Shader& writer) {
    return records_.try_emplace(writer.hash(), writer.info()).first->second;
}

void RoutineFinder::trim() {
    trimMap(routines_);
    trimMap(usesToWait_);
    trimMap(varyings_);
    trimMap(records_);
}

} // namespace scoria
