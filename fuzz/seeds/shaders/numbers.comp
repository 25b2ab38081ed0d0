#version 460
#extension GL_EXT_shader_explicit_arithmetic_types : require
layout(binding = 0) buffer Data { vec4 v; ivec4 i; uvec4 u; dvec2 d; f16vec2 h; i8vec4 b; uint64_t wide; mat3 m; };
void main() {
    vec4 whole;
    ivec4 exponent;
    uvec4 carry;
    v = pow(v, sin(v)) + atan(v, modf(v, whole)) + ldexp(frexp(whole, exponent), exponent) + mod(v, 3) / v.x;
    v.xyz = refract(inverse(m) * v.xyz, normalize(cross(v.xyz, v.wzy)), determinant(transpose(m)));
    i = bitfieldInsert(i / i.wzyx, bitfieldReverse(i % 5), i.x, i.y) >> findMSB(i) ^ bitCount(b);
    umulExtended(uaddCarry(u, uvec4(v), carry), carry, u, carry);
    h = mix(h, f16vec2(unpackSnorm2x16(packUnorm4x8(v))), isnan(h));
    d = fma(d, sqrt(d), dvec2(packDouble2x32(u.xy), wide));
    wide = wide * pack32(b) + uint64_t(d.x) + (any(lessThan(v, whole)) ? 1 : 0);
}
