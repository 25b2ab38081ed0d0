#version 460
#extension GL_EXT_nonuniform_qualifier : require
layout(local_size_x = 4) in;
layout(binding = 0) buffer Data { vec4 values[]; };
layout(set = 1, binding = 0, r32ui) uniform uimageBuffer texels;
layout(set = 1, binding = 1) uniform sampler2D flats[2];
layout(set = 1, binding = 2) uniform samplerCubeArray cubes;
layout(set = 1, binding = 3) uniform sampler2DArrayShadow shadows;
layout(set = 1, binding = 4, rgba8) uniform image3D volume;
layout(set = 1, binding = 5) uniform itexture2DMS samples;
layout(set = 1, binding = 6) uniform sampler plain;
void main() {
    const vec4 v = values[gl_LocalInvocationIndex];
    const ivec4 i = floatBitsToInt(v);
    vec4 sum = textureGradOffset(flats[nonuniformEXT(i.x)], v.xy, v.zw, v.wz, ivec2(1, -2));
    sum += textureLod(cubes, v, v.x) + textureGather(shadows, v.xyz, v.w) + textureProjLod(flats[0], v.xyz, v.w);
    sum += texelFetch(isampler2DMS(samples, plain), i.xy, i.z) + texelFetch(flats[1], i.xy, i.w);
    sum.xyz += textureSize(cubes, i.x) + textureQueryLevels(cubes) + imageAtomicAdd(texels, i.x, 1);
    imageStore(volume, i.xyz, sum + imageLoad(volume, i.zyx));
}
