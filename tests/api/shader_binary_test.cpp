#include "icd/pipeline/shader_binary.hpp"

#include <catch2/catch.hpp>

namespace scoria::test {

TEST_CASE("A shader's binary keeps its heap mappings and their embedded samplers") {
    ShaderBinary binary = {.words = {1, 2, 3}, .entryPoint = {'m'}};
    const size_t plainBytes = binary.write({}).size();
    CHECK(plainBytes == sizeof(Hash) + 4 * sizeof(uint64_t) + 13);

    binary.mappings = {{.set = 3, .resource = {.offsetBytes = 64}}};
    binary.samplers = {std::byte{7}};
    const ShaderBinary read = ShaderBinary::read(binary.write({}), {}).value();
    REQUIRE(read.mappings.size() == 1);
    CHECK(read.mappings[0].set == 3);
    CHECK(read.mappings[0].resource.offsetBytes == 64);
    CHECK(read.samplers == binary.samplers);
}

} // namespace scoria::test
