// Which sources share one shader.
#include "rig.hpp"

#include "src/engine/shader_cache.hpp"

namespace scoria::test {

TEST_CASE("Equal sources share a shader, and those that differ in a constant or in their layout do not") {
    const Words module = assemble({"OpStore %word %c1\nOpReturn"});
    const uint32_t value = 1;
    const VkSpecializationMapEntry entry = {0, 0, sizeof value};
    const VkSpecializationInfo constants = {1, &entry, sizeof value, &value};
    ShaderCache cache;
    const auto get = [&](uint32_t offsetBytes, const VkSpecializationInfo* specialization) {
        ResourceLayout layout;
        layout.sets[0] = {{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, offsetBytes, sizeof(BufferDescriptor)}};
        return cache.get({Words(module), VK_SHADER_STAGE_COMPUTE_BIT, "main", specialization, &layout});
    };
    const std::weak_ptr<const jit::Shader> first = get(0, nullptr);
    const std::shared_ptr<const jit::Shader> again = get(0, nullptr);
    CHECK(again == first.lock());
    CHECK(again != get(64, nullptr));
    CHECK(again != get(0, &constants));
}

} // namespace scoria::test
