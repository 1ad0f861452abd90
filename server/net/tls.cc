#include "ahpack/server/net/tls.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>

#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

template <auto Free>
struct Freer {
  void operator()(auto* pointer) const { Free(pointer); }
};
using Bio = std::unique_ptr<BIO, Freer<BIO_free>>;
using Certificate = std::unique_ptr<X509, Freer<X509_free>>;

Bio Reading(const std::string& text) {
  return Bio(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())));
}

// Otherwise OpenSSL asks the terminal.
int NoPassphrase(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*data*/) { return 0; }

// Null unless all the certificates can be read.
Certificate FirstCertificate(const std::string& pem) {
  const Bio in = Reading(pem);
  Certificate first(PEM_read_bio_X509_AUX(in.get(), nullptr, NoPassphrase, nullptr));
  while (Certificate(PEM_read_bio_X509_AUX(in.get(), nullptr, NoPassphrase, nullptr))) {
  }
  return ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE ? std::move(first) : nullptr;
}

const char* FaultOf(const TlsFiles& files) {
  const Certificate certificate = FirstCertificate(files.certificate);
  if (!certificate) return "--tls-cert is not a chain of certificates";
  const std::unique_ptr<EVP_PKEY, Freer<EVP_PKEY_free>> key(
      PEM_read_bio_PrivateKey(Reading(files.key).get(), nullptr, NoPassphrase, nullptr));
  if (!key) return "--tls-key is not a private key without a passphrase";
  if (X509_check_private_key(certificate.get(), key.get()) != 1)
    return "the TLS key does not fit the certificate";
  const std::unique_ptr<SSL_CTX, Freer<SSL_CTX_free>> trial(SSL_CTX_new(TLS_server_method()));
  if (SSL_CTX_use_certificate(trial.get(), certificate.get()) != 1)
    return "OpenSSL finds the TLS certificate too weak";
  if (!files.client_authorities.empty() && !FirstCertificate(files.client_authorities))
    return "--tls-client-ca is not a list of certificates";
  return nullptr;
}

}  // namespace

absl::StatusOr<std::optional<TlsFiles>> TlsFiles::Read(const ServerOptions& options) {
  if (options.tls_cert.empty() && options.tls_key.empty() && options.tls_client_ca.empty())
    return std::nullopt;
  if (options.tls_cert.empty() || options.tls_key.empty())
    return Invalid("TLS needs both --tls-cert and --tls-key");
  TlsFiles files;
  AHPACK_ASSIGN(files.certificate, ReadPemFile(options.tls_cert));
  AHPACK_ASSIGN(files.key, ReadPemFile(options.tls_key));
  AHPACK_ASSIGN(files.client_authorities, ReadPemFile(options.tls_client_ca));
  const char* fault = FaultOf(files);
  ERR_clear_error();
  if (fault != nullptr) return absl::FailedPreconditionError(fault);
  return files;
}

void TlsCredentials::Replace(TlsFiles files) {
  const MutexLock lock(mutex_);
  next_ = std::move(files);
}

int TlsCredentials::AddPortToServer(const std::string& address, grpc_server* server) {
  grpc_server_credentials* credentials = grpc_ssl_server_credentials_create_with_options(
      grpc_ssl_server_credentials_create_options_using_config_fetcher(
          needs_client_certificate_ ? GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY
                                    : GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE,
          Fetch, this));
  const int port = grpc_server_add_http2_port(server, address.c_str(), credentials);
  grpc_server_credentials_release(credentials);
  return port;
}

grpc_ssl_certificate_config_reload_status TlsCredentials::Fetch(
    void* self, grpc_ssl_server_certificate_config** config) {
  auto& credentials = *static_cast<TlsCredentials*>(self);
  const MutexLock lock(credentials.mutex_);
  const std::optional<TlsFiles> files = std::exchange(credentials.next_, std::nullopt);
  if (!files) return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
  const grpc_ssl_pem_key_cert_pair pair{files->key.c_str(), files->certificate.c_str()};
  // gRPC aborts without authorities, even where it asks for no certificate.
  const std::string& authorities =
      credentials.needs_client_certificate_ ? files->client_authorities : files->certificate;
  *config = grpc_ssl_server_certificate_config_create(authorities.c_str(), &pair, 1);
  return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
}

}  // namespace ahpack
