#version 450
#extension GL_GOOGLE_include_directive : require
#define VARYING out
#include "frame.glsl"
#include "surface.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
// Place on the ground, heading and size.
layout(location = 3) in vec4 card;

void main() {
    float s = sin(card.z);
    float c = cos(card.z);
    mat3 turn = mat3(c, 0, -s, 0, 1, 0, s, 0, c);
    float sway = 0.1 * uv.y * sin(2 * frame.seconds + 0.4 * card.x);
    worldPosition = vec3(card.x + sway, 0, card.y) + card.w * (turn * position);
    worldNormal = turn * normal;
    textureUv = uv;
    tint = vec3(1.6 + 0.5 * s, 1.6, 1.4);
    gl_Position = frame.worldToClip * vec4(worldPosition, 1);
}
