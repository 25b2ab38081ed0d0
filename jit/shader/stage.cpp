#include "jit/shader/stage.hpp"

namespace scoria::jit {
namespace {

[[noreturn]] void refuse(const std::string& what) {
    throw ShaderError("this shader stage has no " + what);
}

} // namespace

ir::Value Stage::input(const InterfaceSlot& /*slot*/) {
    refuse("inputs");
}

ir::Value Stage::builtIn(BuiltIn /*builtIn*/, uint32_t /*component*/) {
    refuse("such built-in input");
}

void Stage::setOutput(const InterfaceSlot& /*slot*/, ir::Value /*value*/) {
    refuse("outputs");
}

void Stage::setBuiltIn(BuiltIn /*builtIn*/, uint32_t /*component*/, ir::Value /*value*/) {
    refuse("such built-in output");
}

ir::Value Stage::loadWord(const RecordPlace& /*place*/) {
    refuse("inputs for each vertex");
}

void Stage::storeWord(const RecordPlace& /*place*/, ir::Value /*word*/, ir::Value /*predicate*/) {
    refuse("outputs for each vertex");
}

void Stage::emitVertex(uint32_t /*stream*/) {
    refuse("vertices to emit");
}

void Stage::endPrimitive(uint32_t /*stream*/) {
    refuse("primitives to end");
}

void Stage::demote() {
    refuse("fragments to discard");
}

ir::Value Stage::inputAtSample(const InterfaceSlot& /*slot*/, ir::Value /*sample*/) {
    refuse("interpolation");
}

ir::Value Stage::inputAtOffset(const InterfaceSlot& /*slot*/, ir::Value /*x*/, ir::Value /*y*/) {
    refuse("interpolation");
}

std::array<ir::Value, 3> Stage::attachmentCoordinate() {
    refuse("input attachments");
}

ir::Value Stage::sharedMemory() {
    refuse("shared memory");
}

ir::Value Stage::taskPayload() {
    refuse("task payload");
}

void Stage::setCounts(std::span<const ir::Value> /*counts*/) {
    refuse("meshes");
}

ir::Address Stage::rayInvocation() {
    refuse("ray");
}

ir::Value Stage::launchSize(uint32_t /*axis*/) {
    refuse("launch size");
}

void Stage::makeRayCalls(ir::Value /*first*/, uint32_t /*strideBytes*/) {
    refuse("other shaders to call");
}

} // namespace scoria::jit
