// Every command, as plain data. A command points to all the state that it uses, so nothing is inherited when one list
// runs another. What it points to stays in place for as long as its list may run.
//
// To add one, declare it here and name it in a group below. Each visitor then fails to compile until it handles it.
#pragma once

#include "base/inspection/records.hpp"
#include "src/state/draw_run.hpp"
#include "src/state/query.hpp"
#include "src/state/ray_state.hpp"
#include "src/state/render_targets.hpp"
#include "src/state/stages.hpp"
#include "src/state/streams.hpp"
#include "src/transfer/convert.hpp"
#include "src/transfer/image_copy.hpp"
#include "src/transfer/indirect_copy.hpp"

namespace scoria {
class CommandList;
struct GeneratedCommands;
} // namespace scoria

namespace scoria::command {

// Work that stands by itself. `kName` is for the trace.

struct Dispatch {
    static constexpr std::string_view kName = "dispatch";
    using Groups = std::array<uint32_t, 3>;

    const Program* program;
    ShaderBindings bindings;
    Groups baseGroup;
    Groups groupCount;
    const std::byte* indirectCount; ///< If it is not null, the count is read there when the command runs.
};

struct CopyBytes {
    static constexpr std::string_view kName = "copy bytes";
    const std::byte* from;
    std::span<std::byte> to;
};

struct FillWords {
    static constexpr std::string_view kName = "fill";
    std::span<std::byte> to;
    uint32_t word;
};

struct CopyImage {
    static constexpr std::string_view kName = "copy image";
    ImageCopy copy;
    bool isUpload = false;   ///< Whether it is from a buffer.
    bool isReadback = false; ///< Whether a NameReadback comes just before it.
};

struct ClearImage {
    static constexpr std::string_view kName = "clear image";
    Surface surface;
    VkClearColorValue value;
};

struct BlitImage {
    static constexpr std::string_view kName = "blit";
    Blit blit;
    bool isReadback = false;
};

struct ResolveImage {
    static constexpr std::string_view kName = "resolve";
    Surface from;
    Surface to;
    VkResolveModeFlagBits mode;
    bool isReadback = false;
};

struct DecodeImage {
    static constexpr std::string_view kName = "decode";
    const ImageStorage* image;
    ImageRegion region;
};

struct CopyBytesIndirect {
    static constexpr std::string_view kName = "indirect copy";
    IndirectByteCopies copies;
};

struct CopyToImageIndirect {
    static constexpr std::string_view kName = "indirect copy";
    IndirectImageCopy copy;
};

struct BuildStructure {
    static constexpr std::string_view kName = "build";
    StructureBuild build;
};

struct CopyStructure {
    static constexpr std::string_view kName = "copy structure";
    StructureCopy copy;
};

struct TraceRays {
    static constexpr std::string_view kName = "trace";
    const RayPipeline* pipeline;
    ShaderBindings bindings;
    RayGrid grid;
    std::span<const std::byte> indirectEnd; ///< These take the place of the last bytes of `grid` when the command runs.
};

/// Dispatches or traces.
struct GeneratedWork {
    static constexpr std::string_view kName = "generated commands";
    const GeneratedCommands* commands;
};

// The work of a render pass.

struct Draws {
    DrawRun run;
};

/// One that is not simple.
struct Draw {
    DrawCall call;
};

struct DrawMeshes {
    const DrawState* state;
    MeshRange range;
};

/// Records that lie outside their range are not drawn.
struct DrawIndirect {
    enum class Records : uint8_t { Plain, Indexed, Meshes };

    const DrawState* state;
    Records kind;
    VkStridedDeviceAddressRangeKHR records;
    uint32_t maxCount;
    const std::byte* count; ///< Null to draw `maxCount`.
};

/// Draws as many vertices as transform feedback has counted bytes for.
struct DrawByteCount {
    const DrawState* state;
    DrawRange range; ///< Less its count.
    const std::byte* counter;
    uint32_t counterOffset;
    uint32_t strideBytes;
};

struct GeneratedDraws {
    const GeneratedCommands* commands;
};

struct ClearAttachment {
    VkClearAttachment attachment;
    VkClearRect rect;
};

struct BeginFeedback {
    FeedbackBuffers buffers;
    CounterAddresses counters;
};

struct EndFeedback {
    CounterAddresses counters;
};

// What may come inside a render pass or outside one.

struct Barrier {
    Stages source = 0;
    Stages destination = 0;
    /// Whether it is about all memory. One that only names buffers and images orders the commands that touch those.
    bool isGlobal = false;
};

struct BeginQuery {
    Query* query;
    VkQueryType type;
    uint32_t stream;
};

/// Multiview takes one query for each view, so `queries` runs to the end of the pool, here and in a timestamp.
struct EndQuery {
    std::span<Query> queries;
    VkQueryType type;
    uint32_t stream;
};

struct WriteTimestamp {
    std::span<Query> queries;
};

/// Conditional rendering.
struct BeginCondition {
    const std::byte* predicate;
    bool isInverted;
};

struct EndCondition {};

struct PushLabel {
    std::string_view text;
};

struct PopLabel {};

/// Says what a report calls the next draw, dispatch or trace. The objects are those that the Reporter knows.
struct NamePlace {
    const void* commandBuffer;
    const void* pipeline; ///< Null with shader objects.
    uint32_t number;      ///< Counted from zero, with each bind point apart.
};

/// Says that the next command brings these texels to where the host can read them, for scoria-run to capture.
struct NameReadback {
    Surface texels;
    const ImageStorage* toDecode = nullptr; ///< The image, if it is compressed.
    std::string_view name;
    records::ImagePart part;
};

// What the queue's thread does itself.

struct BeginRendering {
    RenderTargets targets;
};

struct EndRendering {};

struct Execute {
    const CommandList* commands;
};

struct SetEvent {
    std::atomic<uint64_t>* event;
    uint64_t value;
};

struct WaitEvent {
    const std::atomic<uint64_t>* event;
};

struct ResetQueries {
    std::span<Query> queries;
};

struct CopyQueryResults {
    std::span<const Query> queries;
    QueryKind kind;
    VkQueryResultFlags flags;
    std::byte* results;
    uint64_t strideBytes;
};

struct QueryStructure {
    Query* query;
    const std::byte* structure;
    VkQueryType type;
};

/// Says what to call some shaders if SCORIA_TIMEOUT stops them.
struct NameShaders {
    const void* shaders;
    const char* kind;
    const void* owner;
};

template <typename... Commands>
struct Group {
    template <typename Command>
    static constexpr bool kHas = (std::is_same_v<Command, Commands> || ...);

    template <typename... Others>
    Group<Commands..., Others...> operator+(Group<Others...>) const;
};

using Work = Group<Dispatch, CopyBytes, FillWords, CopyImage, ClearImage, BlitImage, ResolveImage, DecodeImage,
                   CopyBytesIndirect, CopyToImageIndirect, BuildStructure, CopyStructure, TraceRays, GeneratedWork>;
using Drawing = Group<Draws, Draw, DrawMeshes, DrawIndirect, DrawByteCount, GeneratedDraws, ClearAttachment,
                      BeginFeedback, EndFeedback>;
using Anywhere = Group<Barrier, BeginQuery, EndQuery, WriteTimestamp, BeginCondition, EndCondition, PushLabel, PopLabel,
                       NamePlace, NameReadback>;
using OnQueue = Group<BeginRendering, EndRendering, Execute, SetEvent, WaitEvent, ResetQueries, CopyQueryResults,
                      QueryStructure, NameShaders>;

using InPass = decltype(Drawing() + Anywhere());
using All = decltype(Work() + InPass() + OnQueue());

template <typename Command, typename Commands>
concept In = Commands::template kHas<Command>;

} // namespace scoria::command
