#version 450
#extension GL_GOOGLE_include_directive : require
#include "lighting.glsl"

void main() {
    color = vec4(shade(tint, normalize(worldNormal), 1), 1);
}
