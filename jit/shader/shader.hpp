// One entry point of a SPIR-V module, checked and specialised. It is immutable, and emits its code into any number
// of routines.
#pragma once

#include "base/hash.hpp"
#include "base/settings/strict.hpp"
#include "jit/ir/value.hpp"
#include "scoria/address.hpp"
#include "scoria/arithmetic.hpp"
#include "scoria/descriptors.hpp"
#include "scoria/function_ref.hpp"

#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>

namespace scoria::jit {

class AddressChecker;
class Printer;
class Stage;

/// The stages whose invocations come in workgroups.
inline constexpr VkShaderStageFlags kWorkgroupStages =
    VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_TASK_BIT_EXT | VK_SHADER_STAGE_MESH_BIT_EXT;
/// The most vertices, and the most primitives, of one mesh workgroup.
inline constexpr uint32_t kMaxMeshOutputs = 256;

/// Says why a module was refused.
struct ShaderError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

inline constexpr VkShaderStageFlags kRayStages =
    VK_SHADER_STAGE_RAYGEN_BIT_KHR | VK_SHADER_STAGE_ANY_HIT_BIT_KHR | VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR |
    VK_SHADER_STAGE_MISS_BIT_KHR | VK_SHADER_STAGE_INTERSECTION_BIT_KHR | VK_SHADER_STAGE_CALLABLE_BIT_KHR;

struct ShaderSource {
    std::span<const uint32_t> words;
    VkShaderStageFlagBits stage = VK_SHADER_STAGE_VERTEX_BIT;
    std::string entryPoint;
    const VkSpecializationInfo* specialization = nullptr;
    const ResourceLayout* layout = nullptr;
    /// Bounds are always checked. This checks each component of a vector by itself, as robustBufferAccess2 asks.
    bool checkEachComponent = false;
    /// Null to trust buffer device addresses. It must outlive the routines of the shader.
    AddressChecker* addressChecker = nullptr;
    /// ViewIndex reads as DeviceIndex, which is 0.
    bool viewIsDevice = false;
    Arithmetic arithmetic = kNewestArithmetic;
    /// Strict checks need `addressChecker`.
    StrictSettings strict = {};
    bool notesBufferFaults = true; ///< Whether the checker is told of accesses outside a buffer's range.
    Printer* printer = nullptr;    ///< Null to print nothing. It must outlive the routines of the shader.
};

/// As ShaderInfo::pushConstantBytes, this asks for a copy of them all for each command. Its address names the command.
inline constexpr uint32_t kOwnPushConstants = kMaxPushConstantBytes + 1;

/// What follows a shader's own variables in shared memory, for strict runs and for subgroups of several batches.
struct SharedTools {
    uint32_t variableBytes = 0; ///< A multiple of 64. A word that says whether to look for races comes next.
    uint32_t fillWord = 0;      ///< What the variables start as.
    uint32_t historyOffset = 0; ///< From here on, the memory need be cleared only to look for races.
    bool looksForRaces = false;
};

/// Of all that shapes a shader, but for where its bindings lie.
Hash hashWithoutLayout(const ShaderSource& source);

enum class NumberKind : uint8_t { Float, Signed, Unsigned };
enum class Interpolation : uint8_t { Perspective, Linear, Flat };
enum class Sampling : uint8_t { Center, Centroid, Sample };

/// One 32-bit component of a stage's inputs or outputs. Its value is F32 for a float and I32 for the rest: 16-bit
/// numbers are widened, and a 64-bit number is two Unsigned slots with the low word first.
struct InterfaceSlot {
    uint8_t location = 0;
    uint8_t component = 0;
    uint8_t index = 0; ///< 1 for the second source of dual-source blending.
    NumberKind kind = NumberKind::Float;
    Interpolation interpolation = Interpolation::Perspective;
    Sampling sampling = Sampling::Center;
    bool isPatch = false;        ///< Whether it belongs to a whole tessellation patch.
    bool isPerPrimitive = false; ///< Whether it belongs to a whole primitive of a mesh.
    bool isPerVertex = false;    ///< Whether a fragment shader reads it at each corner.
};

/// Barycentric coordinates are inputs like any other, at this location with perspective and at the next without.
inline constexpr uint8_t kBarycentricLocation = kMaxVaryingLocations;

/// The built-in variables that a stage provides or receives. The front end derives the subgroup ones itself.
enum class BuiltIn : uint8_t {
    VertexIndex,
    InstanceIndex,
    BaseVertex,
    BaseInstance,
    DrawIndex,
    ViewIndex,
    Position,
    PointSize,
    ClipDistance,
    CullDistance,
    Layer,
    ViewportIndex,
    PrimitiveShadingRate,
    PrimitiveId,
    InvocationId,
    PatchVertices,
    TessLevelOuter,
    TessLevelInner,
    TessCoord,
    PrimitiveIndices,
    CullPrimitive, ///< Bool.
    FragCoord,
    PointCoord,
    FrontFacing,      ///< Bool.
    HelperInvocation, ///< Bool.
    SampleId,
    SamplePosition,
    SampleMask,
    FragDepth,
    FragStencilRef,
    ShadingRate,
    NumWorkgroups,
    WorkgroupId,
    LocalInvocationId,
    LocalInvocationIndex,
    GlobalInvocationId,
    SubgroupId,
    NumSubgroups,
};

enum class Domain : uint8_t { Unstated, Triangles, Quads, Isolines };
enum class Spacing : uint8_t { Unstated, Equal, FractionalEven, FractionalOdd };

/// Either of the two tessellation shaders may state each of these.
struct TessellationModes {
    Domain domain = Domain::Unstated;
    Spacing spacing = Spacing::Unstated;
    bool isClockwise = false;
    bool makesPoints = false;

    [[nodiscard]] TessellationModes mergedWith(const TessellationModes& later) const {
        return {later.domain != Domain::Unstated ? later.domain : domain,
                later.spacing != Spacing::Unstated ? later.spacing : spacing, isClockwise || later.isClockwise,
                makesPoints || later.makesPoints};
    }
};

/// One word that transform feedback writes for each vertex.
struct Capture {
    uint32_t varying = 0; ///< As jit/shader/varyings.hpp numbers them.
    uint32_t offsetBytes = 0;
};

struct FeedbackLayout {
    uint32_t stream = 0;
    uint32_t strideBytes = 0;
    std::vector<Capture> captures; ///< Each lies inside the stride.
};

/// What the rest of the driver needs to know of a shader. It covers what the entry point statically uses.
struct ShaderInfo {
    VkShaderStageFlagBits stage = VK_SHADER_STAGE_VERTEX_BIT;
    std::vector<InterfaceSlot> inputs; ///< Sorted by location and component.
    std::vector<InterfaceSlot> outputs;
    uint64_t builtInsRead = 0;
    uint64_t builtInsWritten = 0;
    uint32_t clipDistanceCount = 0;
    uint32_t cullDistanceCount = 0;
    std::array<uint32_t, 3> workgroupSize = {1, 1, 1};
    uint32_t sharedMemoryBytes = 0;
    std::optional<SharedTools> sharedTools;
    uint32_t payloadBytes = 0; ///< That a task shader writes or a mesh shader reads.
    TessellationModes tessellation;
    uint32_t outputVertices = 0;   ///< Of a patch, or the most of one geometry invocation or mesh workgroup.
    uint32_t outputPrimitives = 0; ///< The most of one mesh workgroup.
    uint32_t geometryInvocations = 1;
    VkPrimitiveTopology outputTopology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    std::array<FeedbackLayout, kMaxFeedbackBuffers> feedback;
    bool hasSideEffects = false; ///< Stores or atomics on buffers or images.
    bool discards = false;       ///< Kill, terminate or demote.
    bool needsQuads = false;     ///< Derivatives, implicit levels of detail or subgroup operations.
    bool usesSubgroups = false;  ///< So that it can tell which invocations share its batch.
    bool hasBarriers = false;
    bool hasLoops = false;
    bool followsAddresses = false; ///< Device addresses, or descriptors that may name destroyed objects.
    bool mayWait = false;          ///< In a loop, for what another invocation writes.
    bool readsInputAttachments = false;
    bool readsDescriptors = false;
    bool readsDescriptorBuffers = false; ///< Or heaps.
    bool isInterlocked = false;          ///< It has a critical section for each pixel or sample.
    uint32_t pushConstantBytes = 0;      ///< It reads none past these.
    bool earlyFragmentTests = false;
    bool postDepthCoverage = false;
    bool usesCentroid = false;  ///< By an input's decoration, or by InterpolateAtCentroid.
    bool runsPerSample = false; ///< It uses SampleId, SamplePosition or an input with Sampling::Sample.

    [[nodiscard]] bool reads(BuiltIn builtIn) const { return (builtInsRead >> static_cast<int>(builtIn) & 1) != 0; }
    [[nodiscard]] bool writes(BuiltIn builtIn) const { return (builtInsWritten >> static_cast<int>(builtIn) & 1) != 0; }
};

/// How emitted code reaches its resources. The values are uniform addresses.
struct ShaderResources {
    ir::Value descriptorSets; ///< A DescriptorSets.
    ir::Value pushConstants;  ///< With ShaderInfo::pushConstantBytes readable.
    ir::Value imageRoutines;  ///< The device's ImageRoutines, for the general path.
    ir::Value traverse;       ///< As ShaderUniforms has it.
    /// What appendDescriptorKeys() gave, to inline the image operations. Empty to take the general path for all.
    std::span<const uint64_t> descriptorKeys;
    /// Without it, the code is only for workgroups that a strict run does not search for races.
    bool mayLookForRaces = true;
};

using MemoryVisitor = FunctionRef<void(const AddressRange& range, bool isWritten)>;

class Shader {
public:
    /// Throws ShaderError for a module that is malformed or asks for something unsupported.
    static std::shared_ptr<const Shader> create(const ShaderSource& source);
    virtual ~Shader() = default;

    [[nodiscard]] virtual const ShaderInfo& info() const = 0;
    /// Covers all of the source that shapes code.
    [[nodiscard]] virtual const Hash& hash() const = 0;
    /// Appends the state of the image and sampler descriptors that the code can be specialised on.
    virtual void appendDescriptorKeys(const DescriptorSets& sets, std::vector<uint64_t>& keys) const = 0;
    /// Visits memory that holds all that the shader can read or write with these sets. Where that cannot be told
    /// cheaply, as with device addresses and bindless arrays, it visits all memory.
    virtual void visitMemory(const DescriptorSets& sets, MemoryVisitor visit) const = 0;
    /// A buffer to whose words the shader only adds, and that it cannot see in any other way. Empty if there is none.
    [[nodiscard]] virtual AddressRange tallyOf(const DescriptorSets& /*sets*/) const { return {}; }
    /// Emits the entry point for the active lanes. It leaves no region open, and fusing off.
    virtual void emit(ir::Builder& builder, Stage& stage, const ShaderResources& resources) const = 0;
};

} // namespace scoria::jit
