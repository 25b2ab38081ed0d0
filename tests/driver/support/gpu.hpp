// The device that a test runs on, and shaders compiled from inline GLSL. Any message from the validation layer fails
// the test that owns the device.
#pragma once

#include "common/picture.hpp"
#include "common/pipeline.hpp"
#include "scoria/vulkan.hpp"

#include <catch2/catch.hpp>

namespace scoria::test {

using namespace harness;

enum class Api {
    /// Vulkan 1.3, with null descriptors, dynamic vertex input, divisors, 8-bit indices, restart in lists and imported
    /// host memory. Every validation layer knows these.
    Established,
    /// Also Vulkan 1.4, maintenance 5 and 6, unaligned attributes and address commands. The layer is on only if it is
    /// new enough to know them.
    Recent
};

struct GpuOptions {
    Api api = Api::Established;
    /// Turns on robustBufferAccess and robustBufferAccess2.
    bool robust = false;
    /// Off only for a test of what the driver does with invalid use.
    bool validate = true;
    /// More to enable. The test fails if the driver lacks one.
    std::vector<Extension> extensions;
    uint32_t queueCount = 1;
};

/// Outlives the device, so that it also hears of objects that were never destroyed.
class ValidationLog {
protected:
    ValidationLog() = default;
    ~ValidationLog();
    std::vector<std::string> messages_;
};

class Gpu : private ValidationLog, public Device {
public:
    explicit Gpu(const GpuOptions& options = {});

    bool supports(VkFormat format, VkFormatFeatureFlags optimalFeatures, VkFormatFeatureFlags bufferFeatures = 0) const;
};

// The source has no #version line. The code lives as long as the program.
Spirv vertexShader(const std::string& glsl);
Spirv fragmentShader(const std::string& glsl);
Spirv computeShader(const std::string& glsl);
/// For any stage.
Spirv shaderOfStage(VkShaderStageFlagBits stage, const std::string& glsl);

/// Runs a compute shader with `buffers` as storage buffers at bindings 0, 1, 2 and so on.
void dispatch(const Gpu& gpu, const std::string& glsl, const std::vector<Resource>& buffers,
              VkExtent3D groups = {1, 1, 1});

/// first, first + 1, first + 2 and so on.
template <typename Number>
std::vector<Number> sequence(size_t size, Number first = 0) {
    std::vector<Number> numbers(size);
    for (Number& number : numbers) {
        number = first++;
    }
    return numbers;
}

} // namespace scoria::test
