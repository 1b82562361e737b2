__BEGIN_DECLS
extern void setkey (const char *) __THROW;
extern void encrypt (char *, int) __THROW;
#ifdef __USE_GNU
extern void setkey_r (const char *, struct crypt_data *) __THROW;
extern void encrypt_r (char *, int, struct crypt_data *) __THROW;
#endif
__END_DECLS
