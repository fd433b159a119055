// SPDX-License-Identifier: MIT
// Decodes PCA textures, as basis.glsl does: what an expression adds to a base map.
//
//     offset[c] = sum over regions r: mask r * sum over components k: weight[r][k][c] * (255 * component k - 128) / 127
//
// Define DIFFUSE_IMAGES and DIFFUSE_REGIONS as the manifest gives them, and likewise NORMAL_ and OCCLUSION_. The
// constant buffers take MienActor.bases as they are. Every texture is UNORM, never sRGB; the sampler is trilinear and
// clamps. `place` runs from 0 to 1 across and down the UDIM tile.
//
//     float3 albedo = saturate(diffuse_texture.SampleBias(basis_sampler, place, MIPMAP_BIAS).rgb + diffuse_offset(place));
//
// That colour is still sRGB, and a normal is still (n + 1) / 2.

static const float MIPMAP_BIAS = -0.5;

SamplerState basis_sampler;

#define DECODER(Block, face, weights, components, regions, decode, IMAGES, REGIONS)                                    \
    Texture2DArray<float4> components;                                                                                 \
    Texture2DArray<float4> regions;                                                                                    \
    cbuffer Block                                                                                                      \
    {                                                                                                                  \
        float4 face;                                                                                                   \
        float4 weights[REGIONS * IMAGES * 3];                                                                          \
    };                                                                                                                 \
    float3 decode(float2 place)                                                                                        \
    {                                                                                                                  \
        float2 at = (place - face.xy) / face.zw;                                                                       \
        float4 masks[2] = {regions.SampleLevel(basis_sampler, float3(at, 0), 0), float4(0, 0, 0, 0)};                  \
        if (REGIONS > 4)                                                                                               \
            masks[1] = regions.SampleLevel(basis_sampler, float3(at, 1), 0);                                           \
        float3 offset = float3(0, 0, 0);                                                                               \
        [unroll] for (int image = 0; image < IMAGES; image++) {                                                        \
            float4 four = (components.SampleBias(basis_sampler, float3(at, image), MIPMAP_BIAS) * 255 - 128) / 127;    \
            [unroll] for (int region = 0; region < REGIONS; region++) {                                                \
                int red = (region * IMAGES + image) * 3;                                                               \
                offset += masks[region / 4][region % 4] *                                                              \
                          float3(dot(four, weights[red]), dot(four, weights[red + 1]), dot(four, weights[red + 2]));   \
            }                                                                                                          \
        }                                                                                                              \
        return all(at == saturate(at)) ? offset : float3(0, 0, 0);                                                     \
    }

#ifdef DIFFUSE_IMAGES
DECODER(DiffuseBasis, diffuse_face, diffuse_weights, diffuse_components, diffuse_regions, diffuse_offset,
        DIFFUSE_IMAGES, DIFFUSE_REGIONS)
#else
#define diffuse_offset(place) float3(0, 0, 0)
#endif

#ifdef NORMAL_IMAGES
DECODER(NormalBasis, normal_face, normal_weights, normal_components, normal_regions, normal_offset, NORMAL_IMAGES,
        NORMAL_REGIONS)
#else
#define normal_offset(place) float3(0, 0, 0)
#endif

#ifdef OCCLUSION_IMAGES
DECODER(OcclusionBasis, occlusion_face, occlusion_weights, occlusion_components, occlusion_regions, occlusion_offset,
        OCCLUSION_IMAGES, OCCLUSION_REGIONS)
#else
#define occlusion_offset(place) float3(0, 0, 0)
#endif
