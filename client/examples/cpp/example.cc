// Streams items with offsets, resumes, queries a bin and verifies the ratio.
// Usage: example [HOST:PORT]
#include <ahpack/client/client.h>

#include <iostream>

int main(int argc, char** argv) try {
  const auto client =
      ahpack::Client::Connect({.server = argc > 1 ? argv[1] : "127.0.0.1:50051"}).value();
  ahpack::v1::CreateSessionRequest settings;
  settings.set_session_id("cpp-example");
  settings.set_capacity(100);
  const ahpack::v1::Session session = client.CreateSession(settings).value();

  // From offset 0, a second run gets the same bins and packs nothing twice. Within a run, the
  // stream resumes by itself after a lost connection.
  ahpack::StreamOptions options{.producer = "example", .offset = 0};
  options.on_packed = [](const auto& batch, const auto& reply) {
    for (int i = 0; i < batch.sizes_size(); ++i)
      std::cout << "size " << batch.sizes(i) << " goes to bin " << reply.bins(i) << '\n';
    return absl::OkStatus();
  };
  const auto stream = client.OpenStream(session, options).value();
  absl::Status status = stream->Add({{34, 60, 45, 45, 20, 70, 2, 25}});
  status.Update(stream->Flush());
  if (!status.ok()) throw std::runtime_error(status.ToString());

  std::cout << "bin 0 has load " << client.GetBin(session.id(), 0).value().load() << '\n';
  ahpack::v1::VerifyRatioRequest request;
  request.set_claim("1.57829");
  const bool proved = client.VerifyRatio(request).value().verdict.proved();
  std::cout << "1.57829 is " << (proved ? "proved" : "not proved") << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
