#include "jit/spirv/values/values.hpp"
#include "jit/ir/op_table.hpp"
#include "jit/math/float_bits.hpp"

#include <algorithm>

namespace scoria::jit::spirv {
namespace {

bool isNarrowFloat(const Type& type) {
    return type.kind == Kind::Float && type.width < 32;
}

bool isNarrowInteger(const Type& type) {
    return type.kind == Kind::Int && type.width < 32;
}

} // namespace

void Qualifiers::add(const Decorations& decorations) {
    isNonWritable |= decorations.has(spv::DecorationNonWritable);
    isRestrict |= decorations.has(spv::DecorationRestrict);
    isAliased |= decorations.has(spv::DecorationAliased);
    isVolatile |= decorations.has(spv::DecorationVolatile) || decorations.has(spv::DecorationCoherent);
}

ir::Value widen(ir::Value value, const Type& type, As as) {
    if (isNarrowFloat(type)) {
        constexpr ir::Value (*kByEncoding[])(ir::Value) = {ir::halfToFloat, fromBFloat16, fromE4M3, fromE5M2};
        return kByEncoding[static_cast<size_t>(type.encoding)](value);
    }
    if (isNarrowInteger(type) && as == As::Signed) {
        return shiftRightSigned(value << (32 - type.width), 32 - type.width);
    }
    return value;
}

ir::Value roundToNarrowFloat(ir::Value value, const Type& type, SmallFloatRounding rounding) {
    switch (type.encoding) {
    case FloatEncoding::BFloat16: return toBFloat16(value, rounding);
    case FloatEncoding::E4M3: return toE4M3(value, rounding);
    case FloatEncoding::E5M2: return toE5M2(value, rounding);
    case FloatEncoding::Ieee: break;
    }
    return rounding.isTowardZero ? toHalfTowardZero(value) : toHalf(value);
}

ir::Value narrow(ir::Value value, const Type& type) {
    require(value.type() == (isNarrowFloat(type) ? ir::Type::F32 : type.irType()), "a result has the wrong type");
    if (isNarrowFloat(type)) {
        return roundToNarrowFloat(value, type, {});
    }
    return isNarrowInteger(type) ? value & ((1U << type.width) - 1) : value;
}

ir::Value convertNumber(ir::Value value, const Type& to, As signedness, SmallFloatRounding rounding) {
    if (!isNarrowFloat(to)) {
        return narrow(resize(value, to.irType(), signedness), to);
    }
    // A large integer that was rounded to an F32 first could be rounded twice. The others are infinite by then.
    const ir::Type between = to.encoding == FloatEncoding::BFloat16 ? ir::Type::F64 : ir::Type::F32;
    return roundToNarrowFloat(isFloat(value.type()) ? value : resize(value, between, signedness), to, rounding);
}

ir::Value resize(ir::Value value, ir::Type to, As as) {
    if (value.type() == to) {
        return value;
    }
    return as == As::Signed ? convert(value, to) : convertUnsigned(value, to);
}

ir::Value reinterpret(ir::Value value, ir::Type to) {
    return value.type() == to ? value : bitcast(value, to);
}

void requireShape(const Scalars& values, const Type& type) {
    require(values.size() == type.scalarCount, "a value has the wrong number of components");
    const std::vector<ir::Type> types = type.scalarTypes();
    const auto hasType = [](ir::Value value, ir::Type wanted) { return value.type() == wanted; };
    require(std::equal(values.begin(), values.end(), types.begin(), hasType), "a value has the wrong type");
}

Values::Values(const Module& module, ir::Builder& builder) : module_(module), builder_(builder) {}

const Type& Values::resultType(const Instruction& instruction) const {
    return module_.type(instruction.resultType());
}

bool Values::isOpen(Scope scope) const {
    return scope.depth < regions_.size() && regions_[scope.depth].id == scope.region;
}

const Object& Values::materialize(Id id) {
    const Constant* constant = module_.findConstant(id);
    if (constant == nullptr) {
        refuse("%" + std::to_string(id) + " is used where it has no value");
    }
    Scalars values = zeros(*constant->type);
    require(constant->bits.size() <= values.size(), "a constant has the wrong type");
    for (size_t i = 0; i < constant->bits.size(); ++i) {
        values[i] = builder_.constant(values[i].type(), constant->bits[i]);
    }
    Entry& entry = entries_[id];
    entry.object = {constant->type, std::move(values)};
    return entry.object;
}

const Object& Values::object(Id id) {
    const auto found = entries_.find(id);
    if (found == entries_.end() || found->second.object.type == nullptr) {
        return materialize(id);
    }
    Entry& entry = found->second;
    usesPolledValue_ |= entry.isPolled;
    entry.isUsed = true;
    if (!isOpen(entry.scope)) {
        require(entry.keptScope && isOpen(*entry.keptScope), "a value is used where its definition does not dominate");
        charge(entry.kept.size());
        for (size_t i = 0; i < entry.kept.size(); ++i) {
            if (entry.kept[i].isSet()) {
                entry.object.values[i] = entry.kept[i].get();
            }
        }
    }
    return entry.object;
}

const Scalars& Values::data(Id id) {
    const Object& found = object(id);
    require(found.place.space == Space::Memory, "a descriptor or a pointer to a local variable is used as data");
    return found.values;
}

const Scalars& Values::data(Id id, const Type& type) {
    const Scalars& scalars = data(id);
    const Type& own = *entries_[id].object.type;
    charge(own.partCount);
    requireSamePointers(own, type);
    return scalars;
}

Scalars Values::numbers(Id id, As as) {
    const Object& found = object(id);
    const Type& scalar = found.type->scalar();
    const Kind wanted = as == As::Bool ? Kind::Bool : as == As::Float ? Kind::Float : Kind::Int;
    require(scalar.kind == wanted && found.place.space == Space::Memory, "an operand has the wrong type");
    Scalars values = found.values;
    for (ir::Value& value : values) {
        value = widen(value, scalar, as);
    }
    return values;
}

Scalars Values::numbers(Id id, As as, size_t count, ir::Type type) {
    Scalars values = numbers(id, as);
    require(values.size() == count && values[0].type() == type, "an operand has the wrong size");
    return values;
}

ir::Value Values::number(Id id, As as) {
    const Scalars values = numbers(id, as);
    require(values.size() == 1, "an operand must be a scalar");
    return values[0];
}

ir::Value Values::integer(Id id) {
    const As as = object(id).type->isSigned ? As::Signed : As::Unsigned;
    return resize(number(id, as), ir::Type::I32, as);
}

void Values::keep(Id id, uint32_t depth) {
    Entry& entry = entries_[id];
    entry.object = {};
    entry.keptScope = {depth, regions_[depth].id};
}

void Values::define(Id id, Object object) {
    if (object.place.space == Space::Memory) {
        requireShape(object.values, *object.type);
    }
    charge(object.type->partCount + object.place.choices.size());
    for (const ir::Value value : object.values) {
        routineSize_ = std::max(routineSize_, value.id());
    }
    require(routineSize_ <= kMaxIrSize, "the shader is too large once its instructions are expanded");
    Entry& entry = entries_[id];
    entry.object = std::move(object);
    entry.scope = {depth(), regions_.back().id};
    entry.kept.clear();
    if (!entry.keptScope || !isOpen(*entry.keptScope)) {
        entry.keptScope.reset();
        return;
    }
    for (const ir::Value value : entry.object.values) {
        ir::Variable& variable = entry.kept.emplace_back();
        if (!builder_.constantBits(value)) {
            variable = builder_.variableIn(regions_[entry.keptScope->depth], value.type());
            variable.set(value);
        }
    }
}

void Values::define(const Instruction& instruction, Scalars values, Place place) {
    define(instruction.result(), {&resultType(instruction), std::move(values), std::move(place)});
}

void Values::defineNumbers(const Instruction& instruction, Scalars values) {
    const Type& scalar = resultType(instruction).scalar();
    for (ir::Value& value : values) {
        value = narrow(value, scalar);
    }
    define(instruction, std::move(values));
}

Scalars Values::zeros(const Type& type) {
    charge(type.partCount);
    Scalars values;
    for (const ir::Type scalar : type.scalarTypes()) {
        values.push_back(builder_.constant(scalar, 0));
    }
    return values;
}

void Values::notePoll(const Instruction& instruction) {
    entries_[instruction.result()].isPolled |= isInLoop();
}

bool Values::mayTransform(const Instruction& instruction) const {
    constexpr uint32_t kAllowContract = 0x10000;
    return hasFastMath(instruction, kAllowContract | spv::FPFastMathModeAllowRecipMask);
}

bool Values::mayAssumeFinite(const Instruction& instruction) const {
    const uint32_t flags = spv::FPFastMathModeNotNaNMask | spv::FPFastMathModeNotInfMask | spv::FPFastMathModeNSZMask;
    return hasFastMath(instruction, flags) && module_.findMode(spv::ExecutionModeSignedZeroInfNanPreserve) == nullptr;
}

bool Values::hasFastMath(const Instruction& instruction, uint32_t flags) const {
    const Decorations& decorations = module_.decorations(instruction.result());
    if (decorations.has(spv::DecorationNoContraction)) {
        return false;
    }
    if (const std::optional<uint32_t> mode = decorations.find(spv::DecorationFPFastMathMode)) {
        return (*mode & flags) == flags;
    }
    const std::vector<Instruction>& modes = module_.entryPoint().modes;
    return std::all_of(modes.begin(), modes.end(), [&](const Instruction& mode) {
        return mode[1] != kExecutionModeFpFastMathDefault || (module_.scalarConstant(mode[3]) & flags) == flags;
    });
}

void Values::charge(size_t work) {
    work_ += work;
    require(work_ <= kMaxWork, "the shader is too large once its functions are inlined");
}

void Values::enter(ir::Region region) {
    require(regions_.size() <= kMaxRegionDepth, "control flow is nested too deeply");
    regions_.push_back(region);
    loopDepth_ += isLoop(region) ? 1 : 0;
}

void Values::leave() {
    loopDepth_ -= isLoop(regions_.back()) ? 1 : 0;
    builder_.end(regions_.back());
    regions_.pop_back();
}

} // namespace scoria::jit::spirv
