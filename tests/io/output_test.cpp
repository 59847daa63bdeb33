// What a run writes, read back by VTK's own reader.
#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkXMLImageDataReader.h>

#include "io/files.hpp"
#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

TEST(Output, EqualsTheLiveFieldsAtTheCellCentres) {
  for (const char* precision : precision_names) {
    const TemporaryFolder folder;
    Plan plan = plan_of(
        R"(
domain: {cells: [7, 5, 3], spacing: 0.5, origin: [10, 20, 30]}
time: {steps: 5, step: 0.25}
flow: {viscosity: 0.1, scheme: bgk, initial: {velocity: [0.1 * sin(y), 0.1 * sin(z), 0.1 * sin(x)], density: 998}}
scalars: {'a<b>&"c" é': {diffusivity: 0.1, velocity: flow, scheme: bgk, initial: x + 10*y + 100*z - 3300}})",
        {fmt::format("precision={}", precision), "output.directory=" + (folder / "out").string()});
    Progress progress;
    run_to_end(plan, Backend("cpu"), progress);

    const vtkNew<vtkXMLImageDataReader> reader;
    reader->SetFileName((folder / "out/fields_00000005.vti").c_str());
    reader->Update();
    vtkImageData* image = reader->GetOutput();
    ASSERT_EQ(image->GetNumberOfPoints(), 7 * 5 * 3);
    EXPECT_THAT(std::span(image->GetBounds(), 6),
                ::testing::ElementsAre(10.25, 13.25, 20.25, 22.25, 30.25, 31.25));

    Simulation live = simulate(plan);
    for (const std::string& name : plan.setup().field_names()) {
      const Field field = live.field(name);
      vtkDataArray* array = image->GetPointData()->GetArray(name.c_str());
      ASSERT_NE(array, nullptr) << name;
      EXPECT_EQ(array->GetDataTypeSize(), bytes_of(plan.setup().precision));
      for (Index i = 0; i < field.size(); ++i) {
        ASSERT_EQ(
            array->GetComponent(i / field.components(), static_cast<int>(i % field.components())),
            field[i]);
      }
    }
  }
}

TEST(Escaping, KeepsTextAsText) {
  EXPECT_EQ(escape_markup("<a b=\"c\">&'"), "&lt;a b=&quot;c&quot;&gt;&amp;&apos;");
  EXPECT_EQ(escape_csv("plain"), "plain");
  EXPECT_EQ(escape_csv("a,\"b\""), "\"a,\"\"b\"\"\"");
  EXPECT_EQ(escape_csv("=1+1"), "\"'=1+1\"");
}

}  // namespace
}  // namespace advecta::internal::test
