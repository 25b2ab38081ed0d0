// A shader that does nothing and says what a test tells it to, and an engine that reports to nobody.
#pragma once

#include "src/engine/team.hpp"

#include <functional>

namespace scoria::test {

class FakeShader final : public jit::Shader {
public:
    explicit FakeShader(VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT) : hash_(Hash().with(stage)) {
        facts.stage = stage;
    }

    [[nodiscard]] const jit::ShaderInfo& info() const override { return facts; }
    [[nodiscard]] const Hash& hash() const override { return hash_; }
    void appendDescriptorKeys(const DescriptorSets& /*sets*/, std::vector<uint64_t>& /*keys*/) const override {
        whenUsed();
    }
    void visitMemory(const DescriptorSets& /*sets*/, jit::MemoryVisitor visit) const override {
        visit(reads, false);
        visit(writes, true);
    }
    void emit(ir::Builder& /*builder*/, jit::Stage& /*stage*/,
              const jit::ShaderResources& /*resources*/) const override {}

    jit::ShaderInfo facts;
    AddressRange reads;
    AddressRange writes;
    std::function<void()> whenUsed = [] {}; ///< A dispatch calls it once, on the thread that has its job.

private:
    Hash hash_;
};

inline ShaderBindings noBindings() {
    static const DescriptorSets kSets = {};
    static const std::array<std::byte, kMaxPushConstantBytes> kConstants = {};
    return {&kSets, kConstants.data()};
}

class QuietEngine : private Reporter, public Engine {
public:
    explicit QuietEngine(const Settings& from) : Engine(from, *this) {}
    explicit QuietEngine(uint32_t threads = 1) : QuietEngine(interpreting(threads)) {}

private:
    static Settings interpreting(uint32_t threads) {
        Settings chosen = {.tier = Tier::Interpret};
        chosen.threads = threads;
        return chosen;
    }

    void reportError(const std::string& /*message*/) override {}
    [[nodiscard]] std::string nameOf(const void* /*object*/) const override { return {}; }
};

} // namespace scoria::test
