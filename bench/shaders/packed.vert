#version 450
#extension GL_GOOGLE_include_directive : require
#define VARYING out
#include "frame.glsl"
#include "surface.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 placeAndSize;
layout(location = 3) in vec4 rotation;
layout(location = 4) in vec3 color;

vec3 rotate(vec3 point) {
    return point + 2 * cross(rotation.xyz, cross(rotation.xyz, point) + rotation.w * point);
}

void main() {
    worldPosition = placeAndSize.xyz + placeAndSize.w * rotate(position);
    worldNormal = rotate(normal);
    textureUv = position.xz;
    tint = color;
    gl_Position = frame.worldToClip * vec4(worldPosition, 1);
}
