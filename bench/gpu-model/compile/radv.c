// Reads a compute shader's SPIR-V from standard input, and has the Vulkan driver compile it for
// waves of 32. Prints sections that each open with "@@ TITLE": the driver's statistics, and then
// each of its listings. The shader is never run, so the card need not exist.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <vulkan/vulkan.h>

#define MOST_WORDS (1 << 24)
#define MOST_BINDINGS 16
#define MOST_ITEMS 64

static VkDevice device;

static void fail(const char *task) {
  fprintf(stderr, "The Vulkan driver could not %s.\n", task);
  exit(EXIT_FAILURE);
}

static void require(VkResult result, const char *task) {
  if (result < VK_SUCCESS) fail(task);
}

static VkPhysicalDevice find_card(void) {
  VkInstanceCreateInfo request = {
      .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
      .pApplicationInfo = &(VkApplicationInfo){.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                               .apiVersion = VK_API_VERSION_1_3},
  };
  VkInstance instance;
  require(vkCreateInstance(&request, NULL, &instance), "start");
  VkPhysicalDevice card = VK_NULL_HANDLE;
  require(vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &card), "list its cards");
  if (card == VK_NULL_HANDLE) fail("offer a card");
  return card;
}

// Turns on all that the card has of these features. They include the hardware's bounds checks.
static void create_device(VkPhysicalDevice card) {
  VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR listings = {
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR,
  };
  VkPhysicalDeviceSubgroupSizeControlFeatures wave_size = {
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_SIZE_CONTROL_FEATURES,
      .pNext = &listings,
  };
  VkPhysicalDeviceVulkanMemoryModelFeatures memory_model = {
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_MEMORY_MODEL_FEATURES,
      .pNext = &wave_size,
  };
  VkPhysicalDeviceFeatures2 features = {
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2,
      .pNext = &memory_model,
  };
  vkGetPhysicalDeviceFeatures2(card, &features);

  const char *extension = VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME;
  const float priority = 1;
  VkDeviceCreateInfo request = {
      .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
      .pNext = &features,
      .enabledExtensionCount = 1,
      .ppEnabledExtensionNames = &extension,
      .queueCreateInfoCount = 1,
      .pQueueCreateInfos =
          &(VkDeviceQueueCreateInfo){.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                     .queueCount = 1,
                                     .pQueuePriorities = &priority},
  };
  require(vkCreateDevice(card, &request, NULL, &device), "create a device");
}

// One set of buffers, in which the descriptor of binding n is at byte 16 n.
static VkPipelineLayout buffer_layout(void) {
  VkDescriptorSetLayoutBinding buffers[MOST_BINDINGS] = {0};
  for (uint32_t n = 0; n < MOST_BINDINGS; n++) {
    buffers[n].binding = n;
    buffers[n].descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
    buffers[n].descriptorCount = 1;
    buffers[n].stageFlags = VK_SHADER_STAGE_COMPUTE_BIT;
  }
  VkDescriptorSetLayoutCreateInfo set_request = {
      .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
      .bindingCount = MOST_BINDINGS,
      .pBindings = buffers,
  };
  VkDescriptorSetLayout set;
  require(vkCreateDescriptorSetLayout(device, &set_request, NULL, &set), "lay out the buffers");
  VkPipelineLayoutCreateInfo request = {
      .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
      .setLayoutCount = 1,
      .pSetLayouts = &set,
  };
  VkPipelineLayout layout;
  require(vkCreatePipelineLayout(device, &request, NULL, &layout), "lay out the pipeline");
  return layout;
}

static VkPipeline pipeline_from_input(const char *entry_point) {
  static uint32_t words[MOST_WORDS];
  VkShaderModuleCreateInfo source = {
      .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
      .codeSize = fread(words, 1, sizeof words, stdin),
      .pCode = words,
  };
  if (!feof(stdin)) fail("be given so large a shader");
  VkPipelineShaderStageRequiredSubgroupSizeCreateInfo lanes = {
      .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO,
      .requiredSubgroupSize = 32,
  };
  VkComputePipelineCreateInfo request = {
      .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
      .flags = VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR |
               VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR,
      .stage.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
      .stage.pNext = &lanes,
      .stage.stage = VK_SHADER_STAGE_COMPUTE_BIT,
      .stage.pName = entry_point,
      .layout = buffer_layout(),
  };
  require(vkCreateShaderModule(device, &source, NULL, &request.stage.module), "read the shader");
  VkPipeline pipeline;
  require(vkCreateComputePipelines(device, NULL, 1, &request, NULL, &pipeline), "compile");
  return pipeline;
}

static void report_statistics(const VkPipelineExecutableInfoKHR *shader) {
  PFN_vkGetPipelineExecutableStatisticsKHR get =
      (void *)vkGetDeviceProcAddr(device, "vkGetPipelineExecutableStatisticsKHR");
  VkPipelineExecutableStatisticKHR items[MOST_ITEMS] = {0};
  for (int i = 0; i < MOST_ITEMS; i++)
    items[i].sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR;
  uint32_t count = MOST_ITEMS;
  require(get(device, shader, &count, items), "give statistics");
  for (uint32_t i = 0; i < count; i++)
    printf("%s=%ju\n", items[i].name, (uintmax_t)items[i].value.u64);
}

static void report_listings(const VkPipelineExecutableInfoKHR *shader) {
  PFN_vkGetPipelineExecutableInternalRepresentationsKHR get =
      (void *)vkGetDeviceProcAddr(device, "vkGetPipelineExecutableInternalRepresentationsKHR");
  VkPipelineExecutableInternalRepresentationKHR items[MOST_ITEMS] = {0};
  for (int i = 0; i < MOST_ITEMS; i++)
    items[i].sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INTERNAL_REPRESENTATION_KHR;
  uint32_t count = MOST_ITEMS;
  require(get(device, shader, &count, items), "measure its listings");
  for (uint32_t i = 0; i < count; i++) items[i].pData = calloc(1, items[i].dataSize + 1);
  require(get(device, shader, &count, items), "give its listings");
  for (uint32_t i = 0; i < count; i++)
    printf("@@ %s\n%s\n", items[i].name, (const char *)items[i].pData);
}

int main(int count, char **arguments) {
  create_device(find_card());
  clock_t before = clock();
  VkPipelineExecutableInfoKHR shader = {
      .sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR,
      .pipeline = pipeline_from_input(count > 1 ? arguments[1] : "main"),
  };
  printf("@@ Statistics\nSeconds=%f\n", (double)(clock() - before) / CLOCKS_PER_SEC);
  report_statistics(&shader);
  report_listings(&shader);
}
