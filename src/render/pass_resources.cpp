#include "src/render/pass_resources.hpp"

namespace scoria {

bool SpecializedShader::update(Engine& engine, const jit::Shader* to, const DescriptorSets* sets) {
    if (to == shader && sets == descriptorSets) {
        return false;
    }
    shader = to;
    descriptorSets = sets;
    const Hash before = hash;
    hash = {};
    descriptorKeys.clear();
    if (shader != nullptr) {
        engine.shaderVariants.descriptorKeys(*shader, *sets, descriptorKeys);
        hash = descriptorKeys.empty() ? shader->hash()
                                      : shader->hash().withBytes(std::as_bytes(std::span(descriptorKeys)));
    }
    return hash != before;
}

jit::Routine* PassResources::routine(const Hash& key, FunctionRef<ir::Function()> build,
                                     const GraphicsShaders* shaders) {
    std::shared_ptr<jit::Routine>& routine = routines_[key];
    if (routine == nullptr) {
        const bool hasStore = shaders != nullptr && shaders->codeStore != nullptr;
        routine = engine.routines.get(key, build, hasStore ? *shaders->codeStore : nullptr);
    }
    return routine.get();
}

const jit::VaryingLayout& PassResources::layoutFor(const jit::Shader* fragment) {
    return layouts_.try_emplace(fragment, fragment != nullptr ? &fragment->info() : nullptr).first->second;
}

ShaderUniforms PassResources::shaderUniforms(const ShaderBindings& bindings) const {
    return {bindings.descriptorSets, bindings.pushConstants, &engine.imageRoutines};
}

void PassResources::clear() {
    routines_.clear();
    layouts_.clear();
    arena.reset();
}

} // namespace scoria
