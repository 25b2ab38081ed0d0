#version 450
#extension GL_GOOGLE_include_directive : require
#define VARYING out
#include "frame.glsl"
#include "object.glsl"
#include "surface.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;

void main() {
    vec4 world = object.toWorld * vec4(position, 1);
    worldPosition = world.xyz;
    worldNormal = mat3(object.toWorld) * normal;
    textureUv = uv * object.uvScale;
    tint = object.tint.rgb;
    gl_Position = frame.worldToClip * world;
}
