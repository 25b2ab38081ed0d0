// The address of a C++ object, in the IR. A routine reads what C++ passes it through the very struct that C++ fills in:
//
//     work[&VertexWork::attributes][location][&AttributeSource::strideBytes].load()
//
// Offsets, strides and the types of loads all follow from that one declaration.
#pragma once

#include "jit/ir/builder.hpp"

#include <bit>
#include <ranges>

namespace scoria::ir {

template <typename T>
concept Scalar = std::is_arithmetic_v<T> || std::is_enum_v<T> || std::is_pointer_v<T>;

template <Scalar T>
constexpr Type typeFor() {
    if constexpr (std::is_floating_point_v<T>) {
        return sizeof(T) == 8 ? Type::F64 : Type::F32;
    } else {
        return sizeof(T) == 8 ? Type::I64 : Type::I32;
    }
}

/// In the Itanium C++ ABI, which every platform of Scoria's has, a pointer to a member is its offset.
template <typename Member, typename Owner>
int64_t offsetOf(Member Owner::* member) {
    return std::bit_cast<ptrdiff_t>(member);
}

template <typename T>
class Pointer {
public:
    /// Unless `flags` say less, every lane may read the object, and it does not change during the call.
    explicit Pointer(Address address, Flags flags = kAlwaysThere.flags) : address_(address), flags_(flags) {}
    explicit Pointer(Value address) : Pointer(Address{address}) {}

    [[nodiscard]] Builder& builder() const { return address_.base.builder(); }
    [[nodiscard]] const Address& address() const { return address_; }
    /// As an I64, for a pointer that has not been indexed by a value.
    [[nodiscard]] Value value() const { return address_.base + address_.displacement; }
    [[nodiscard]] Pointer with(Flags flags) const { return Pointer(address_, flags); }

    template <typename Member, std::same_as<T> Owner>
    Pointer<Member> operator[](Member Owner::* member) const {
        return Pointer<Member>(address_.plus(offsetOf(member)), flags_);
    }

    /// An element of an array, by a C++ number or an I32.
    template <typename Index>
        requires(std::ranges::contiguous_range<T> && !std::is_member_pointer_v<Index>)
    auto operator[](Index index) const {
        return Pointer<std::ranges::range_value_t<T>>(address_, flags_) + index;
    }

    Pointer operator+(size_t count) const {
        return Pointer(address_.plus(static_cast<int64_t>(count * sizeof(T))), flags_);
    }

    Pointer operator+(Value count) const {
        const Value bytes = count * sizeof(T);
        return Pointer(
            {address_.base, address_.offset.isSet() ? address_.offset + bytes : bytes, address_.displacement}, flags_);
    }

    /// Where the pointer that is stored here leads.
    [[nodiscard]] auto follow() const
        requires std::is_pointer_v<T>
    {
        return Pointer<std::remove_const_t<std::remove_pointer_t<T>>>(load());
    }

    [[nodiscard]] Value load(Value predicate = {}) const
        requires Scalar<T>
    {
        return builder().load(typeFor<T>(), address_, {predicate, flags_, kPartBytes});
    }

    /// The first 32 bits as an I32: the bits of a float, or the low half of a wide number.
    [[nodiscard]] Value loadWord() const
        requires(sizeof(T) >= 4)
    {
        return builder().load(Type::I32, address_, {.flags = flags_});
    }

    void store(Value value, Value predicate = {}) const
        requires Scalar<T>
    {
        const Flags flags = (flags_ & kInvariant) != 0 ? kNoFlags : flags_;
        builder().store(address_, value, {predicate, flags, kPartBytes});
    }

private:
    static constexpr uint8_t kPartBytes = sizeof(T) < 4 ? sizeof(T) : 0;

    Address address_;
    Flags flags_;
};

} // namespace scoria::ir
