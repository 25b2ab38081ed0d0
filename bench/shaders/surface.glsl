// What a vertex shader hands to a fragment shader. Define VARYING as `out` or `in`.
layout(location = 0) VARYING vec3 worldPosition;
layout(location = 1) VARYING vec3 worldNormal;
layout(location = 2) VARYING vec2 textureUv;
layout(location = 3) flat VARYING vec3 tint;
